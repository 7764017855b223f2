const assert = require('node:assert/strict');
const { setImmediate } = require('node:timers/promises');
const { core } = require('../../support/core');

describe('the queue', () => {
  it('runs work in order past a failure, and shared work side by side', async () => {
    const [queue, log] = [new core.Queue(), []];
    const work = (name) => async () => {
      log.push(`+${name}`);
      await setImmediate();
      log.push(`-${name}`);
      if (name === 'a') throw new Error('a');
      return name;
    };
    const all = [queue.run(work('a')), queue.runShared(work('b')), queue.runShared(work('c')), queue.run(work('d'))];
    assert.equal(queue.isIdle, false);
    const outcomes = await Promise.allSettled(all);
    assert.deepEqual(
      outcomes.map(({ value }) => value),
      [undefined, 'b', 'c', 'd'],
    );
    assert.deepEqual([log.join(''), queue.isIdle], ['+a-a+b+c-b-c+d-d', true]);
  });
});
