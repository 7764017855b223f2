const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check } = require('../../support/arbitrary');
const { core } = require('../../support/core');

const { raw } = String;

describe('a regular expression of any dialect', () => {
  const MEANINGS = [
    [raw`\Afoo\z`, ['foo'], ['Afooz', 'foo\n']],
    [raw`\Afoo\Z`, ['foo', 'foo\n'], ['fooZ']],
    ['^[a-z]{,5}$', ['', 'abcde'], ['abcdef', 'a{,5}', 'a\n']],
    ['^[[:digit:]]+$', ['12'], ['d]', '1\n']],
    ['^[[:alpha:]][[:punct:]][[:^digit:]]$', ['a$é'], ['é$a', 'a$1']],
    ['^[^[:space:][:upper:]-]+$', ['ab'], ['a b', 'A', '-']],
    [raw`^[\p{L}\_\- ]+$`, ['größe_a- b'], ['p{L}', '1']],
    [raw`^\pL\p{IsGreek}\PN$`, ['aβc'], ['abc', 'aβ1']],
    [raw`\A\p{Script=Greek}\p{Alnum}\z`, ['β1'], ['b1']],
    ['(?i)^abc$', ['ABC'], ['abd']],
    ['^a(?i:b)c$', ['aBc'], ['ABc', 'aBC']],
    ['(?s)^a.b$', ['a\nb'], ['ab']],
    ['^(?s:.)a.$', ['\nab'], ['\na\n']],
    [raw`(?m)^b$`, ['a\nb\nc'], ['ab']],
    [raw`(?m)\Aa$.?`, ['a\nb'], ['b\na']],
    ['(?x) ^ a [ ] b # [ comment\n $', ['a b'], ['ab']],
    ['^(?P<x>[ab])(?P=x)$', ['aa'], ['ab']],
    ['^(?>a+)b$', ['aab'], ['b']],
    ['^a++a$', [], ['aa']],
    [raw`^\Qa.b\E+(?#note)$`, ['a.bb'], ['axb']],
    [raw`\A\xe9\x{1F600}\ud83d\ude00\U0001F600\101\z`, ['é😀😀😀A'], ['']],
    [raw`^[\w-.]+$`, ['a-.'], [',']],
    [raw`\A[a-c-e\d-x]+\z`, ['b-e1x'], ['d']],
    ['^[a-z&&[^aeiou]]+$', ['xyz'], ['a', '&']],
    ['(?i)^[][]+[^][]$', ['[]a'], ['[[]']],
    ['^[^]]+]$', ['a]'], [']]']],
    [raw`^\[[^[]*]\_$`, ['[a]_'], ['[[]_']],
    ['^[$]{[a-z]+}\\:[^]$', ['${a}:\n'], ['$a:b']],
  ];
  for (const [source, matching, others] of MEANINGS)
    it(`reads ${JSON.stringify(source)}`, () => {
      const regex = core.compileAnyDialect(source);
      assert.ok(regex instanceof RegExp, regex);
      assert.deepEqual(
        [...matching, ...others].filter((text) => regex.test(text)),
        matching,
      );
    });

  it('is refused where it is broken, or where dialects differ', () => {
    const sources = raw`( [a a\ \h \i\c* \G [a-z-[aeiou]] [a-d[m-p]] a{2}+ a{3,1} a(?m)b (?U)a \p{Foo} [[:foo:]] [\A]`;
    for (const source of sources.split(' ')) assert.equal(typeof core.compileAnyDialect(source), 'string', source);
  });

  it('keeps the meaning of all that JavaScript has, also beside foreign syntax', () => {
    const atoms = raw`a B . \. \d \D \w \W \s \S \n \xe9 é 😀 \u{1F600} \p{Lu} \P{L} [a-c] [^a] [\s\S] [^\s] [^\S\n] [\w-] [-a] [&&a] [[] [\]] [\b] (?:[^]) [+--] [$^.] \cJ \0 \/`;
    const { pattern } = fc.letrec((tie) => {
      const group = fc.tuple(fc.constantFrom('(', '(?:'), tie('pattern')).map((parts) => `${parts.join('')})`);
      const atom = fc.oneof({ maxDepth: 2 }, { arbitrary: fc.constantFrom(...atoms.split(' ')), weight: 6 }, group);
      const repeated = fc
        .tuple(atom, fc.constantFrom('', '', '*', '+', '?', '*?', '{2}', '{1,2}'))
        .map((each) => each.join(''));
      const piece = fc.oneof(
        { arbitrary: repeated, weight: 4 },
        fc.constantFrom('^', '$', '|', raw`\b`, '(?!a)', '(?<=a)'),
      );
      return { pattern: fc.array(piece, { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join('')) };
    });
    const text = fc.string({ unit: fc.constantFrom(...'aabB1_-,&[]. \n\r\u00a0\u0085\ufeffé😀٣'), maxLength: 4 });
    check(
      [pattern, fc.constantFrom('', 'i', 's', 'm'), fc.array(text, { minLength: 20, maxLength: 20 })],
      (source, flag, texts) => {
        const matchesAtStart = (regex) => texts.map((each) => new RegExp(regex, `${regex.flags}y`).test(each));
        const expected = matchesAtStart(new RegExp(source, `${flag}u`));
        for (const foreign of [raw`(?:${source})\_{0}`, raw`\A(?:${source})`]) {
          const regex = core.compileAnyDialect(`${flag && `(?${flag})`}${foreign}`);
          assert.ok(regex instanceof RegExp, regex);
          assert.deepEqual(matchesAtStart(regex), expected, String(regex));
        }
      },
      400,
    );
  });
});
