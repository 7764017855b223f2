/**
 * Returns a proxy that turns `proxy.group.name(...values)` into `invoke(group, name, values)`. It gives a typed
 * interface to calls that another thread carries out.
 */
export function createCallProxy<Groups extends object>(
  invoke: (group: string, name: string, values: unknown[]) => Promise<unknown>,
): Groups {
  const groupProxy = (group: string): object =>
    new Proxy(
      {},
      {
        get:
          (_, name: string) =>
          (...values: unknown[]) =>
            invoke(group, name, values),
      },
    );
  return new Proxy({} as Groups, { get: (_, group: string) => groupProxy(group) });
}
