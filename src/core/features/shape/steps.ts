/** One step of a path in a shape: to a member, to every child, or to just the objects that have some tag. */
export type ShapeStep = { key: string } | { every: 'entry' | 'member' } | { tag: string; value: string | undefined };
