import { NO_NODE, type Node } from '../tree/kind';

const MAX_HISTORY_LENGTH = 100;

/** A view's back and forward history: the nodes that the focus has jumped from. */
export class JumpHistory {
  private readonly places: Record<'back' | 'forward', Node[]> = { back: [], forward: [] };

  get possible(): { back: boolean; forward: boolean } {
    return { back: this.places.back.length > 0, forward: this.places.forward.length > 0 };
  }

  record(from: Node, to: Node): void {
    if (from === to || from === NO_NODE) return;
    this.places.back = [...this.places.back.filter((place) => place !== from), from].slice(-MAX_HISTORY_LENGTH);
    this.places.forward = [];
  }

  /** Steps back or forward from the node `from`. Returns the node to go to, or undefined at the end of the history. */
  step(direction: 'back' | 'forward', from: Node): Node | undefined {
    const place = this.places[direction].pop();
    if (place !== undefined) this.places[direction === 'back' ? 'forward' : 'back'].push(from);
    return place;
  }

  /** Maps the history to the node numbers after an edit. Without `follow`, the history is cleared. */
  remap(follow?: (node: Node) => Node): void {
    for (const direction of ['back', 'forward'] as const)
      this.places[direction] = follow ? this.places[direction].map(follow).filter((node) => node !== NO_NODE) : [];
  }
}
