// jq's own test files.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { openDocument } = require('../../../../dist/core');
const { scratchFile, sharedData } = require('../../../support/files');

/** The cases about modules and the environment, which a program here cannot reach. */
const OUT_OF_REACH = /^(import|include|module)\b|\bmodulemeta\b|\$ENV\.|\benv\./;

/** A case is a program, its input and its outputs, or `%%FAIL` and a program that must be refused. */
function casesIn(file) {
  const groups = fs
    .readFileSync(file, 'utf8')
    .replace(/^\s*?#.*\n/gm, (comment) => (comment[0] === '#' ? '' : '\n'))
    .split(/\n\s*\n/);
  return groups
    .map((group) => group.split('\n').filter(Boolean))
    .filter((lines) => lines.length > 0)
    .map(([first, second, ...rest]) =>
      first.startsWith('%%FAIL') ? { program: second, fails: true } : { program: first, input: second, expected: rest },
    );
}

/** Compared as jq's own runner does: by value, with numbers as doubles. */
const valueOf = (json) => JSON.parse(json.replace(/^\ufeff/, ''), (_, value) => (value === 0 ? 0 : value));

describe("jq's test suite", () => {
  for (const [name, least] of [
    ['jq.test', 500],
    ['onig.test', 40],
    ['base64.test', 8],
    ['uri.test', 8],
    ['optional.test', 2],
  ])
    it(`passes ${name}`, async function () {
      const cases = casesIn(path.join(sharedData(this, 'jq'), name));
      const file = scratchFile('input.json', 'null');
      const wrong = [];
      for (const { program, input = 'null', expected, fails } of cases) {
        const outputs = [];
        // Some inputs, such as `nan`, are JSON only to jq.
        const isJson = !/\bnan\b|NaN|Infinity/.test(input.replace(/"(?:[^"\\]|\\.)*"/g, ''));
        fs.writeFileSync(file, isJson ? input : JSON.stringify(input));
        const document = await openDocument(file);
        const error = await (async () => {
          for await (const output of document.jq(isJson ? program : `fromjson | (${program})`)) outputs.push(output);
        })().catch((thrown) => thrown);
        await document.close();
        try {
          if (fails || OUT_OF_REACH.test(program)) assert.equal(error?.code, 'bad-query');
          // jq's runner lets a program fail once it has given what is expected.
          else assert.deepEqual(outputs.map(valueOf), expected.map(valueOf));
        } catch {
          wrong.push(
            `${program} <<< ${input}\n   gives ${outputs.join(' ')} ${error?.message ?? ''}\n   wants ${expected?.join(' ')}`,
          );
        }
      }
      assert.ok(cases.length >= least, `${cases.length} cases`);
      assert.equal(wrong.join('\n'), '');
    });
});
