const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check } = require('../../support/arbitrary');
const { core } = require('../../support/core');

describe('numbers', () => {
  const TYPES = [
    ['2147483647', '32-bit integer', undefined],
    ['-2147483648', '32-bit integer', undefined],
    ['2147483648', '64-bit integer', undefined],
    ['9007199254740992', '64-bit integer', undefined],
    ['9007199254740993', '64-bit integer', '9007199254740992'],
    ['9223372036854775808', 'integer larger than 64 bits', '9223372036854776000'],
    ['9223372036854776000', 'integer larger than 64 bits', '9223372036854775808'],
    ['2.50', 'decimal number', undefined],
    ['1E3', 'decimal number', undefined],
    ['0.12345678901234567890', 'decimal number', '0.12345678901234568'],
    ['1e400', 'decimal number', 'Infinity'],
    ['-0', '32-bit integer', undefined],
    ['NaN', 'non-finite number', undefined],
  ];
  for (const [spelled, type, rounded] of TYPES) {
    it(`calls ${spelled} a ${type}`, () =>
      assert.deepEqual([core.numberType(spelled), core.roundedByJavaScript(spelled)], [type, rounded]));
  }

  it('compares as exact arithmetic does', () => {
    const near = fc.tuple(fc.bigInt(-3n, 3n), fc.constantFrom(0n, 10n ** 19n, -(10n ** 30n)), fc.nat(3), fc.nat(3));
    const spelledAs = ([small, large, zeros, power]) => `${small + large}.${'0'.repeat(zeros + 1)}e${power}`;
    const valueOf = ([small, large, , power]) => (small + large) * 10n ** BigInt(power);
    check(
      [near, near],
      (a, b) => {
        assert.equal(
          Math.sign(core.compareNumbers(spelledAs(a), spelledAs(b))) + 0,
          Math.sign(Number(valueOf(a) - valueOf(b))),
        );
      },
      2000,
    );
  });
});
