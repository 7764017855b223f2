const assert = require('node:assert/strict');
const fc = require('fast-check');
const { jsonrepair } = require('jsonrepair');
const { check, sizes } = require('../../../support/arbitrary');
const { openSession } = require('../../../support/core');
const { log, nearJson } = require('../../../support/near-json');
const { examineRepair, mutated } = require('../../fuzz/mutate');

async function repaired(text, name) {
  const document = await openSession(text, name);
  await document.edit({ type: 'repair' }, '');
  return document.text();
}

describe('repair', () => {
  it('gives text that JSON.parse takes and that equals the tree, and one undo takes it back', async () => {
    const asHex = ({ name, text }) => ({ name, hex: Buffer.from(text).toString('hex') });
    const inputs = fc.oneof(nearJson.map(asHex), log.map(asHex), mutated, mutated);
    let count = 0;
    await check([inputs, sizes], async (input, sized) => void (count += await examineRepair(input, sized)), 1000);
    assert.ok(count > 500, `Only ${count} were repaired.`);
  });

  // The last column is what the jsonrepair package makes of it, where that is another value. docs/formats.md says why.
  const CASES = [
    ['{\n  // note\n  "a": 1.50, /* b */\n  "b": [1,],\n}\n', '{\n  "a": 1.50,\n  "b": [1]\n}\n'],
    ["{a: 'it\\'s \"\\u00e9\"', b: None}", '{"a": "it\'s \\"\\u00e9\\"", "b": null}'],
    ['{\u00a0“n”:\u00a02}', '{ "n": 2}'],
    ['{"a":1\r\n "b":[2, {"c":"x', '{"a":1,\r\n "b":[2, {"c":"x"}]}'],
    ['[{"a":[1,2},3]', '[{"a":[1,2]},3]'],
    ['{"t": "a 27" screen", "n": 1}', '{"t": "a 27\\" screen", "n": 1}'],
    ['{"t":Timestamp(17, 1),"n":1}', '{"t":"Timestamp(17, 1)","n":1}', 'fails'],
    ['[ObjectId("aa")]', '["ObjectId(\\"aa\\")"]', ['aa']],
    ["{'pos': (1, 2)}", '{"pos": [1, 2]}', 'fails'],
    ['{"h": ${HOST}, "n": 1}', '{"h": "${HOST}", "n": 1}', 'fails'],
    ['[0xFF, .5, +1]', '[255, 0.5, 1]', 'fails'],
    ['{"a":,"b":NaN}', '{"a":"","b":"NaN"}', { a: null, b: 'NaN' }],
    ['Response: {"a":1}\ndone\n', '{"a":1}\n', 'fails'],
  ];
  for (const [before, after, theirs = JSON.parse(after)] of CASES) {
    it(`of ${JSON.stringify(before)}`, async () => {
      assert.equal(await repaired(before), after);
      const attempt = async () => JSON.parse(jsonrepair(before));
      assert.deepEqual(await attempt().catch(() => 'fails'), theirs);
    });
  }

  it('lists the comments, dots and bad bytes that it drops', async () => {
    const text = Buffer.concat([Buffer.from('{"é":"éé", # one\n ... "b":"'), Buffer.of(0xff), Buffer.from('"}')]);
    const { drops } = await (await openSession(text)).change.planRepair();
    assert.match(drops.join(), /^The comments in 1 place,The dots .* 1 place,Bytes that are not UTF-8.* 1 place$/);
    assert.equal(await repaired(text), '{"é":"éé",\n  "b":"\ufffd"}');
  });

  it('makes JSON Lines of a log or of several values, and says first what it changes and drops', async () => {
    assert.equal(await repaired('{\n  "a": 1\n}{\n  "a": [2, 3]\n}\n'), '{"a": 1}\n{"a": [2, 3]}\n');
    const { change, edit, text } = await openSession('t1 {"a":1} ok\n  at x\nt2 {a:1}\nt3 {"a":2,} // c\n', 'a.log');
    assert.deepEqual(await change.planRepair(), {
      changes: [
        'Correct the commas, colons or brackets in 1 place',
        'Make a string of 2 lines or values that are not JSON',
      ],
      drops: ['The comments in 1 place', 'The text before 2 records', 'Other text outside the JSON, in 1 place'],
      isLines: true,
    });
    await edit({ type: 'repair' }, '');
    assert.equal(text(), '{"a":1}\n  "at x"\n"t2 {a:1}"\n{"a":2}\n');
    assert.deepEqual(await change.planRepair(), { changes: [], drops: [], isLines: true });
    assert.equal(await edit({ type: 'repair' }, ''), false);
  });
});
