const assert = require('node:assert/strict');

const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 30_000);

/** Retries until an assertion holds, since nothing in a user interface happens at once. */
async function eventually(attempt, patience = PATIENCE_MS) {
  const { stack } = new Error('Waited here');
  for (const until = Date.now() + patience; ;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > until) throw Object.assign(error, { stack: `${error.stack}\n${stack}` });
      await new Promise((resolve) => setTimeout(resolve, 40));
    }
  }
}

/** Waits until a reading equals a value, or matches an expression. */
function expect(read, expected, patience) {
  return eventually(
    async () =>
      expected instanceof RegExp
        ? assert.match(String(await read()), expected)
        : assert.deepEqual(await read(), expected),
    patience,
  );
}

module.exports = { PATIENCE_MS, eventually, expect };
