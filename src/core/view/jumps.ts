import { NO_NODE, type Node } from '../tree/kind';

const MOST_REMEMBERED = 100;

/** The places that a view has jumped from, for going back and forward again. */
export class Jumps {
  private readonly places: Record<'back' | 'forward', Node[]> = { back: [], forward: [] };

  get possible(): { back: boolean; forward: boolean } {
    return { back: this.places.back.length > 0, forward: this.places.forward.length > 0 };
  }

  note(from: Node, to: Node): void {
    if (from === to || from === NO_NODE) return;
    this.places.back = [...this.places.back.filter((place) => place !== from), from].slice(-MOST_REMEMBERED);
    this.places.forward = [];
  }

  /** Returns where to go, if anywhere. */
  travel(direction: 'back' | 'forward', from: Node): Node | undefined {
    const place = this.places[direction].pop();
    if (place !== undefined) this.places[direction === 'back' ? 'forward' : 'back'].push(from);
    return place;
  }

  /** Without `follow` the places are lost. */
  keep(follow?: (node: Node) => Node): void {
    for (const direction of ['back', 'forward'] as const)
      this.places[direction] = follow ? this.places[direction].map(follow).filter((node) => node !== NO_NODE) : [];
  }
}
