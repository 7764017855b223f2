import type { Condition } from '../features/result/condition';
import { type Address, NO_NODE, type Node } from '../tree/kind';
import type { Navigator } from './navigator';

const MOST_SELECTED_SAVED = 100;

/**
 * A view's state as it is stored. Nodes are named by place, so the state fits the file after a change on disk too.
 * Place 0 is the root, and place n is the child `places[n - 1][1]` of the earlier place `places[n - 1][0]`.
 */
export interface SavedView {
  version: 1;
  places: [parent: number, index: number][];
  rules: [place: number, open: boolean, levels: number | null][];
  selection: number[];
  focus: number;
  top: number;
  follows?: true;
  /** The container of the result, and its conditions. */
  records?: Address;
  conditions?: Condition[];
}

export function saveView({ tree, rules, selection, focus, top }: Navigator): SavedView | undefined {
  if (tree.root === NO_NODE) return undefined;
  const places: SavedView['places'] = [];
  const known = new Map([[tree.root, 0]]);
  const placeOf = (node: Node): number => {
    const unknown: Node[] = [];
    let current = node;
    for (; !known.has(current); current = tree.parent(current)) unknown.push(current);
    return unknown.reduceRight(
      (parent, child) => {
        known.set(child, places.push([parent, tree.childIndex(child)]));
        return places.length;
      },
      known.get(current) ?? 0,
    );
  };
  return {
    version: 1,
    places,
    rules: [...rules].map(([node, { open, levels }]) => [placeOf(node), open, levels ?? null]),
    selection: [...selection].slice(0, MOST_SELECTED_SAVED).map(placeOf),
    focus: placeOf(focus),
    top: placeOf(top),
  };
}

/** Returns whether every place exists. A focus or top row that does not goes to its nearest ancestor that does. */
export function restoreView(navigator: Navigator, saved: SavedView): boolean {
  const { tree } = navigator;
  if (tree.root === NO_NODE) return false;
  const nodes = [tree.root];
  for (const [parent, index] of saved.places)
    nodes.push(nodes[parent] === NO_NODE ? NO_NODE : tree.child(nodes[parent], index));
  const nearest = (place: number): number => {
    let found = place;
    while (nodes[found] === NO_NODE) found = saved.places[found - 1][0];
    return found;
  };
  const rules = new Map(saved.rules.map(([place, open, levels]) => [place, { open, levels: levels ?? undefined }]));
  const state = { rules, selection: new Set(saved.selection), focus: nearest(saved.focus), top: nearest(saved.top) };
  navigator.inherit(state, (place) => nodes[place]);
  return !nodes.includes(NO_NODE);
}
