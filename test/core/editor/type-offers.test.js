const assert = require('node:assert/strict');
const { core } = require('../../support/core');

describe("the offer to drop a string's quotes", () => {
  it("goes by the type's name, in any language of VS Code", () => {
    for (const [text, problem, isOffered] of [
      ['5', 'Incorrect type. Expected "number".', true],
      ['5', 'Falscher Typ. „integer“ erwartet.', true],
      ['5', 'Type incorrect. «\u00a0number\u00a0» attendu.', true],
      ['true', '类型不正确。应为“boolean”。', true],
      ['5', '型が正しくありません。null, number のいずれかが必要です。', true],
      ['5', 'It must be a whole number, not a string.', true],
      ['true', 'Incorrect type. Expected "number".', false],
      ['5', 'Incorrect type. Expected "array".', false],
      ['5', 'Enter a phone number, with its area code.', false],
    ])
      assert.equal(core.schemaTypeOffers(text, { text, isJson: false }, problem).length, Number(isOffered), problem);
  });
});
