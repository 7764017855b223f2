import type { ViewAction } from './actions';
import type { Navigator } from './navigator';

export type FollowState = 'off' | 'on' | 'paused';

/** The actions that do not move the view, and so do not pause following. */
const STATIONARY_ACTIONS = ['resize', 'find', 'stopFind', 'keepSearch', 'addCondition', 'removeCondition'];

/**
 * The Follow mode for growing files, which keeps the last row in view. Navigating elsewhere pauses following, and going
 * back to the end resumes it.
 */
export class TailFollower {
  /** The top row that showed the end of the file in the last frame. More rows may have been appended since. */
  private shownEnd = 0;

  constructor(public state: FollowState) {}

  onAction(action: ViewAction): void {
    if (action.type === 'follow') this.state = this.state === 'on' ? 'off' : 'on';
    else if (this.state === 'off' || STATIONARY_ACTIONS.includes(action.type)) return;
    else if (action.type === 'scroll') this.state = action.top >= this.shownEnd - 0.5 ? 'on' : 'paused';
    else this.state = action.type === 'move' && action.to === 'last' ? 'on' : 'paused';
  }

  /** Scrolls to the end if following is on. Must be called before each frame. */
  beforeFrame(navigator: Navigator): void {
    this.shownEnd = navigator.layout.rowCount - navigator.height;
    if (this.state === 'on') navigator.scrollTo(Infinity);
  }
}
