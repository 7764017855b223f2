import type { Action } from './actions';
import type { Navigator } from './navigator';

export type FollowState = 'off' | 'on' | 'paused';

const KEEPING_PLACE = ['resize', 'find', 'stopFind', 'keepSearch', 'addCondition', 'removeCondition'];

/** Keeps the last row in view. Looking at anything else pauses it, and going back to the end resumes it. */
export class TailFollower {
  /** The top row at which the end was in view when the user last got rows. More may have come since. */
  private shownEnd = 0;

  constructor(public state: FollowState) {}

  notice(action: Action): void {
    if (action.type === 'follow') this.state = this.state === 'on' ? 'off' : 'on';
    else if (this.state === 'off' || KEEPING_PLACE.includes(action.type)) return;
    else if (action.type === 'scroll') this.state = action.top >= this.shownEnd - 0.5 ? 'on' : 'paused';
    else this.state = action.type === 'move' && action.to === 'last' ? 'on' : 'paused';
  }

  /** Before each frame. */
  place(navigator: Navigator): void {
    this.shownEnd = navigator.layout.rowCount - navigator.height;
    if (this.state === 'on') navigator.scrollTo(Infinity);
  }
}
