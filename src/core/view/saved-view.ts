import type { Condition } from '../features/result/condition';
import { type Address, NO_NODE, type Node } from '../tree/kind';
import type { Navigator } from './navigator';

/** Saves and restores a view's expansion, selection and scroll position, so that they survive a reload. */

const MAX_SAVED_SELECTION = 100;

/**
 * A view's state as it is stored. Nodes are named by child indices, as "places", so the state still fits the file after
 * a change on disk. Place 0 is the root, and place n is the child `places[n - 1][1]` of the earlier place `places[n -
 * 1][0]`.
 */
export interface SavedView {
  version: 1;
  places: [parent: number, index: number][];
  rules: [place: number, open: boolean, levels: number | null][];
  selection: number[];
  focus: number;
  top: number;
  /** The view was following the end of the file. */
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
    selection: [...selection].slice(0, MAX_SAVED_SELECTION).map(placeOf),
    focus: placeOf(focus),
    top: placeOf(top),
  };
}

/** Returns whether every place exists. A missing focus or top row falls back to its nearest existing ancestor. */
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
