const assert = require('node:assert/strict');
const fc = require('fast-check');
const iconv = require('iconv-lite');
const { check, sizes } = require('../../../support/arbitrary');
const { compact, dump, openSession, problemsOf, treeOf } = require('../../../support/core');

const patch = (...operations) => ({ type: 'patch', json: JSON.stringify(operations) });
const remove = (path) => ({ op: 'remove', path });
const append = (value) => ({ op: 'add', path: '/-', value });
const replace = (path, value) => ({ op: 'replace', path, value });

/** UTF-32 as some programs write it: a character outside the first plane as two surrogates. */
function utf32WithPairs(text) {
  const bytes = Buffer.alloc(text.length * 4);
  text.split('').forEach((unit, index) => bytes.writeUInt32LE(unit.charCodeAt(0), index * 4));
  return bytes;
}

describe('edits of records', () => {
  const CROWDED = '{"id":0}\n{"id":1},{"id":7}\n{"id":2}\n';
  const CASES = [
    ['a.jsonl', CROWDED, [remove('/2')], '{"id":0}\n{"id":1}\n{"id":2}\n'],
    ['a.jsonl', CROWDED, [remove('/1')], '{"id":0}\n{"id":7}\n{"id":2}\n'],
    ['a.jsonl', CROWDED, [remove('/3'), append(3)], '{"id":0}\n{"id":1},{"id":7}\n3\n'],
    ['a.jsonl', CROWDED, [remove('/0')], '{"id":1},{"id":7}\n{"id":2}\n'],
    ['a.jsonl', '{"id":0},\r\n{"id":1},\r\n', [remove('/0'), append(2)], '{"id":1},\r\n2\r\n'],
    ['a.json', '{\n "a": 1\n}\nsee http://x\n{\n "a": 2\n}\n', [remove('/2')], '{\n "a": 1\n}\nsee http://x\n'],
    ['a.json', '{\n "a": 1\n}\n{\n "a": 2\n}\n', [remove('/0'), append(3)], '{\n "a": 2\n}\n3\n'],
    ['a.json', '{"a":1}{"a":2}{"a":3}', [replace('/0', 1), replace('/1', 2)], '1 2 {"a":3}'],
    ['a.json', '1{"a":2}3', [remove('/1')], '1 3'],
    ['a.json', '{"a":1}{"a":2}', [replace('/0', [])], '[]{"a":2}'],
  ];
  for (const [name, before, operations, after] of CASES) {
    it(`${JSON.stringify(operations)} in ${JSON.stringify(before)}`, async () => {
      const document = await openSession(before, name);
      await document.edit(patch(...operations), '');
      assert.equal(document.text(), after);
    });
  }

  it('keep the root an array of records when one is left', async () => {
    const { edit, tree } = await openSession('{\n"a":1}\n{\n"a":2}');
    await edit({ type: 'delete' }, '/0');
    assert.equal(compact(tree()), '[{"a":2}]');
  });
});

describe('edits in other encodings', () => {
  it('stay UTF-8 where one line is cut inside a character, wherever the other characters are', async () => {
    const ascii = '{"pad":"ascii"}\n'.repeat(20_000);
    const [umlauts, cut] = ['{"t":"ü"}\n'.repeat(10_000), Buffer.from('{"t":"\xc3\n', 'latin1')];
    const stray = Buffer.from('{"t":"\xe9!"}\n', 'latin1');
    for (const parts of [
      [ascii, umlauts, ascii, cut, ascii],
      [cut, ascii, umlauts, ascii],
      [stray, ascii, umlauts, ascii],
      [ascii, cut],
    ]) {
      const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
      const { session, edit, bytes, tree } = await openSession(content, 'a.jsonl', {});
      assert.deepEqual([session.status.encoding, problemsOf(tree())[0].code], ['utf8', 'bad-utf8']);
      await edit(patch(append('ö')), '');
      assert.deepEqual(bytes(), Buffer.concat([content, Buffer.from('"ö"\n')]));
    }
  });

  it('land in their place in UTF-32 that holds surrogate pairs', async () => {
    const { edit, bytes } = await openSession(utf32WithPairs('["😀😀",1,2]'));
    await edit({ type: 'setValue', text: '7' }, '/1');
    assert.deepEqual(bytes(), utf32WithPairs('["😀😀",7,2]'));
  });

  it('keep a last byte of UTF-16 that is half a code unit', async () => {
    const withHalf = (text) => Buffer.concat([Buffer.from(text, 'utf16le'), Buffer.of(0x41)]);
    const { edit, bytes } = await openSession(withHalf('\ufeff1\n2'), 'a.jsonl');
    await edit(patch(append(3)), '');
    assert.deepEqual(bytes(), withHalf('\ufeff1\n2\n3'));
  });
});

describe('random edits of dirty files', () => {
  /** Each names its record's number, so that no two spell the same bytes. */
  const VALUES = [
    (id) => ({ id, t: 'é' }),
    (id) => ({ id, inner: { list: [1, 'é'] } }),
    (id) => [id, ['😀']],
    (id) => `text ${id} é`,
    (id) => 1000 + id,
  ];
  const DAMAGED_LINES = [
    (id) => `{"cut":${id},"t":"x`,
    (id) => `oops ${id}`,
    (id) => `{"a":${id},,}`,
    (id) => `[${id}}`,
  ];
  /** A log's text around a record goes wherever that goes. */
  const LOGGED = [(json, id) => `[${id}] http://h/${id} ${json}`, (json, id) => `${json} took ${id} ms`];
  const ENCODINGS = {
    utf8: (text) => Buffer.from(text),
    utf16le: (text) => Buffer.from(text, 'utf16le'),
    utf16be: (text) => Buffer.from(text, 'utf16le').swap16(),
    utf32be: (text) => iconv.encode(text, 'utf32be', { addBOM: false }),
    utf32le: utf32WithPairs,
    windows1252: (text) => iconv.encode(text.replaceAll('😀', '€'), 'windows1252'),
    shiftjis: (text) => iconv.encode(text.replace(/é|😀/g, '表'), 'shiftjis'),
  };

  const file = fc.record({
    form: fc.constantFrom('lines', 'pretty', 'back to back', 'array'),
    lineEnd: fc.constantFrom('\n', '\r\n'),
    endsLine: fc.boolean(),
    encoding: fc.constantFrom('utf8', ...Object.keys(ENCODINGS)),
    marked: fc.boolean(),
    records: fc.array(fc.record({ value: fc.nat(VALUES.length - 1), dirt: fc.nat(11) }), {
      minLength: 2,
      maxLength: 6,
    }),
  });

  /** The text of each row of the root, and the file. */
  function write({ form, lineEnd, endsLine, encoding, marked, records }) {
    const rows = [];
    const pieces = records.map(({ value, dirt }, id) => {
      const isDamaged = form === 'lines' && id > 0 && dirt < DAMAGED_LINES.length;
      const json = JSON.stringify(VALUES[id === 0 ? 0 : value](id), null, form === 'pretty' ? 1 : 0);
      const isLogged = form === 'lines' && dirt >= 10 && /^[[{]/.test(json) && (dirt === 10 || json[0] === '{');
      const row = isDamaged ? DAMAGED_LINES[dirt](id) : isLogged ? LOGGED[dirt - 10](json, id) : json;
      const own = [
        row.replaceAll('\n', lineEnd),
        ...(form === 'pretty' && dirt >= 10 ? [`warning: see http://h/${id}`] : []),
      ];
      rows.push(...own);
      return own.join(lineEnd);
    });
    const joined = {
      array: () => `[${pieces.join(`,${lineEnd}`)}]`,
      'back to back': () => pieces.join('').replace(/(1\d{3})(?=1\d{3})/g, '$1 '),
    };
    const text = (joined[form]?.() ?? pieces.join(lineEnd)) + (endsLine ? lineEnd : '');
    const mark = marked && encoding.startsWith('utf') ? '\ufeff' : '';
    return { rows, bytes: ENCODINGS[encoding](mark + text) };
  }

  /** Each changes the expected values, and the rows whose bytes must stay, and returns the request. */
  const EDITS = {
    replace(lists, index, _, value) {
      lists.values[index] = value;
      lists.rows[index] = undefined;
      return [patch(replace(`/${index}`, value)), ''];
    },
    insert(lists, index, _, value) {
      lists.values.splice(index, 0, value);
      lists.rows.splice(index, 0, undefined);
      return [{ type: 'insert', placement: 'before', content: [{ json: JSON.stringify(value) }] }, [index]];
    },
    append(lists, _, __, value) {
      lists.values.push(value);
      lists.rows.push(undefined);
      return [patch(append(value)), ''];
    },
    remove(lists, index) {
      for (const list of Object.values(lists)) list.splice(index, 1);
      return [{ type: 'delete' }, [index]];
    },
    duplicate(lists, index) {
      for (const list of Object.values(lists)) list.splice(index, 0, structuredClone(list[index]));
      return [{ type: 'duplicate' }, [index]];
    },
    shift(lists, index) {
      for (const list of Object.values(lists)) if (index > 0) list.splice(index - 1, 2, list[index], list[index - 1]);
      return [{ type: 'shift', by: -1 }, [index]];
    },
    move(lists, index, other) {
      for (const list of Object.values(lists)) list.splice(other, 0, ...list.splice(index, 1));
      return [patch({ op: 'move', from: `/${index}`, path: `/${other}` }), ''];
    },
    inside(lists, index, _, value) {
      if (lists.values[index]?.id === undefined) return undefined;
      lists.values[index].id = value;
      lists.rows[index] = undefined;
      return [patch(replace(`/${index}/id`, value)), ''];
    },
  };
  const step = fc.record({
    name: fc.constantFrom(...Object.keys(EDITS)),
    choice: fc.nat(),
    otherChoice: fc.nat(),
    value: fc.constantFrom(5, true, 'ü😀', { n: [1] }, []),
  });

  it('change no byte outside the edited nodes, and save what the tree shows', async () => {
    const outcomes = { made: 0, refused: 0 };
    await check(
      [file, sizes, fc.array(step, { minLength: 1, maxLength: 6 })],
      async (given, sized, steps) => {
        const { rows, bytes: original } = write(given);
        const name = given.form === 'lines' ? 'a.jsonl' : 'a.json';
        const options = { ...sized, ...(given.encoding === 'shiftjis' && { encoding: 'shiftjis' }) };
        const { edit, change, bytes, tree } = await openSession(original, name, options);
        let lists = { values: JSON.parse(compact(tree())), rows };
        assert.equal(lists.values.length, rows.length);
        for (const { name: edited, choice, otherChoice, value } of steps) {
          const { length } = lists.values;
          // One value alone is no file of records once it has been saved.
          if (length <= 2 && edited === 'remove') continue;
          const [changed, before] = [structuredClone(lists), bytes()];
          const request = EDITS[edited](changed, choice % length, otherChoice % length, structuredClone(value));
          if (!request) continue;
          try {
            await edit(...request);
          } catch (error) {
            assert.ok(error.code === 'refused' && problemsOf(tree()).length > 0, error);
            assert.deepEqual(bytes(), before);
            outcomes.refused++;
            continue;
          }
          outcomes.made++;
          lists = changed;
          assert.deepEqual(JSON.parse(compact(tree())), lists.values);
          lists.rows.filter(Boolean).reduce((from, text) => {
            const at = bytes().indexOf(ENCODINGS[given.encoding](text), from);
            assert.ok(at >= 0, `${JSON.stringify(text)} has changed or moved`);
            return at + 1;
          }, 0);
          // A last record with a line or two of text around it reads back as one document.
          const reread = treeOf(bytes(), name, { ...options, encoding: given.encoding });
          if (reread.root === tree().root) assert.deepEqual(dump(reread).nodes, dump(tree()).nodes);
          else assert.ok(lists.values.filter((each) => !/^warning/.test(each)).length === 1);
        }
        while (await change.travel('undo'));
        assert.deepEqual(bytes(), original);
      },
      600,
    );
    assert.ok(outcomes.made > 10 * outcomes.refused, JSON.stringify(outcomes));
  });
});
