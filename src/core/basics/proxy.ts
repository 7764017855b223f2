/** An object on which `object.group.name(...values)` calls `invoke`, for calls that are carried out elsewhere. */
export function groupsOf<Groups extends object>(
  invoke: (group: string, name: string, values: unknown[]) => Promise<unknown>,
): Groups {
  const groupOf = (group: string): object =>
    new Proxy(
      {},
      {
        get:
          (_, name: string) =>
          (...values: unknown[]) =>
            invoke(group, name, values),
      },
    );
  return new Proxy({} as Groups, { get: (_, group: string) => groupOf(group) });
}
