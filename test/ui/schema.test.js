// Schemas, by the user's route.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { expect } = require('../support/eventually');

const SERVER = {
  properties: {
    mode: { enum: ['fast', 'safe', false], description: 'How it trades speed (for safety).' },
    limits: { properties: { port: { type: 'integer' }, retries: { type: 'integer', default: 3 } } },
  },
};
const linesOf = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

describe('schemas', () => {
  let code;
  before(function () {
    ({ code } = this);
  });

  it('show what VS Code knows of a text in its tree, and list nothing twice', async () => {
    code.write('server.schema.json', JSON.stringify(SERVER));
    const config = { $schema: './server.schema.json', mode: 'fast', deep: [], limits: { port: 'http' } };
    const tab = await code.openTree('server.json', JSON.stringify(config, null, 2));
    await expect(() => tab.text('.verdict'), /1 problem/);
    await tab.select('limits');
    await code.press('Shift+ArrowLeft');
    await expect(() => tab.row('limits').locator('.hides-errors').count(), 1);
    await code.press('F8');
    await expect(() => tab.text('.row.focused .problem'), /Expected "integer"/);
    await tab.set('port', '80');
    await tab.select('mode');
    await expect(() => tab.text('.inspector .description'), SERVER.properties.mode.description);

    await code.press('Enter');
    await expect(() => tab.text('.offers .text'), '"fast"\n"safe"\nfalse');
    await code.press('ArrowUp', 'Enter');
    await expect(() => tab.rows(), /mode: false/);
    await code.press('Enter');
    await tab.locator('.offers').getByText('"safe"').click();
    await expect(() => tab.rows(), /mode: "safe"/);
    await tab.select('port');
    await code.press('Control+Enter');
    await expect(() => tab.text('.offers'), /^retries: 3$/);
    await code.press('ArrowDown', 'Enter');
    await expect(() => tab.frame.getByRole('textbox', { name: /Value/ }).inputValue(), '3');
    await code.press('Enter');
    await expect(() => tab.rows(), /retries: 3/);
    await code.save();
    assert.equal(tab.onDisk(), JSON.stringify({ ...config, mode: 'safe', limits: { port: 80, retries: 3 } }, null, 2));

    const tight = await code.openTree('tight.json', JSON.stringify({ ...config, limits: { port: 1 } }));
    await code.run('Expand All');
    await tight.select('port');
    await code.press('Control+Enter');
    await tight.locator('.offers').getByText('retries').click();
    await expect(() => tight.frame.getByRole('textbox', { name: /Value/ }).inputValue(), '3');
    await code.press('Escape');
    await expect(async () => /retries/.test(await tight.rows()) || code.isDirty(), false);

    await code.openTree('twice.json', '{"a": 1 "b": 2}');
    await code.press('Control+Shift+m');
    await code.page.locator('.markers-panel').getByText('Expected comma').waitFor();
    await expect(async () => (await code.text('.markers-panel')).includes('Nested Tree'), false);
    await code.press('Control+j');
  });

  it('validate a log with a chosen schema, and follow its edits, its growth and its schema', async () => {
    const person = { properties: { age: { $ref: 'https://example.com/age.json' } } };
    const schema = code.write('person.schema.json', JSON.stringify(person));
    const copy = code.write('age.json', '{"type":"number"}');
    const people = Array.from({ length: 3000 }, (_, n) => ({ n, age: n % 1000 === 5 ? null : n % 90 }));
    const tab = await code.openTree('people.jsonl', linesOf(people));
    await code.run('Validate with Schema');
    await code.answer('Schema for people.jsonl', schema);
    await expect(() => code.notifications(), /https:\/\/example.com\/age.json is not at hand/);
    await code.page.getByRole('button', { name: 'Choose a Local Copy…' }).click();
    await code.answer('Local copy', copy);
    await expect(() => tab.text('.cause'), /^age must be a number: 3 records$/);
    await tab.locator('.cause').click();
    await expect(() => tab.rows(), /^root, 5, n: 5, age: null, 1005,/);
    await tab.set('age', '7');
    await expect(() => tab.text('.cause'), /2 records/);
    await code.save();
    fs.appendFileSync(tab.file, '{"age":"x"}\n');
    await tab.button('Table').click();
    await expect(() => tab.text('[role=rowheader]'), '1005\n2005\n3000');
    fs.writeFileSync(copy, '{"type":');
    await expect(() => tab.text('.panel [role=alert]'), /as it last was.*age.json cannot be read/);
    fs.writeFileSync(copy, '{"type":["number","null"]}');
    await expect(() => tab.text('.cause'), /a number or null: 1 record/);

    await tab.button('Stop Validating').click();
    await expect(() => tab.locator('.verdict').count(), 0);
    await code.run('Validate with Schema');
    await expect(() => tab.text('.verdict'), /1 violation/);
    await tab.button('Tree').click();
    await tab.select('root');
    await tab.button('Show Shape').click();
    await tab.button('Validate with It').click();
    await expect(() => tab.text('.panel'), /Valid\s+against the shape of people.jsonl/);
  });

  it('apply every schema that the settings name for a file, and say what is not checked', async () => {
    const timed = code.write('timed.json', '{"properties":{"at":{"format":"date-time"},"id":{"format":"snowflake"}}}');
    const schemas = [
      { fileMatch: ['*.events.jsonl', '!old*'], schema: { required: ['at'], properties: { id: { pattern: '(' } } } },
      { fileMatch: ['(shop).*.jsonl'], url: timed },
      { fileMatch: ['*.jsonl', '!(shop)*'], schema: { required: ['never'] } },
    ];
    await code.withSetting('json.schemas', schemas, async () => {
      const tab = await code.openTree('(shop).events.jsonl', '{"at":"soon"}\n{}\n{}\n');
      await code.run('Validate with Schema');
      await expect(() => tab.text('.cause'), /^A record must have at: 2 records\nat must have the format date-time: 1/);
      await expect(() => tab.text('.verdict'), /3 violations, partly checked/);
      await expect(() => tab.text('.panel [role=alert]'), /broken at .*properties\/id\/pattern.*was not checked/);
      await expect(() => tab.text('.panel'), /not known are not checked: snowflake/);
    });
  });

  it('agree with the text editor on keywords beside $ref', async () => {
    const properties = { a: { $ref: '#/definitions/text', maxLength: 1 }, b: { type: 'string' } };
    const old = { $schema: 'http://json-schema.org/draft-07/schema#', definitions: { text: {} }, properties };
    // VS Code rewrites a schema in its cache when it resolves references, so each case has its own copy.
    for (const name of ['old.schema.json', 'part.json']) code.write(name, JSON.stringify(old));
    code.write('new.schema.json', '{"allOf":[{"$ref":"part.json"}]}');
    for (const [name, count] of Object.entries({ old: 1, new: 2 })) {
      const tab = await code.openTree(`${name}.json`, `{"$schema":"./${name}.schema.json","a":"long","b":1}`);
      await expect(() => tab.text('.verdict'), new RegExp(`${count} problem`));
      await code.run('Validate with Schema');
      await expect(() => tab.text('.panel [role=status]'), new RegExp(`${count} violation`));
      assert.equal(/beside \$ref are ignored/.test(await tab.text('.panel')), name === 'old');
    }
  });
});
