const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check, sizes } = require('../../../support/arbitrary');
const { core, dump, openSession, treeOf } = require('../../../support/core');
const { nlfData } = require('../../../support/files');
const { nlfModel, nlfName, writeNlf } = require('../../../support/nlf');

const add = (kind, name, placement = 'inside') => ({ type: 'add', kind, name, placement });

function placesOf(parent, above = []) {
  return (parent.chunks ?? []).flatMap((node, index) => [
    { parent, node, index, address: [...above, index] },
    ...placesOf(node, [...above, index]),
  ]);
}

const MODEL_EDITS = {
  addChunk: ({ parent, index, address, name }) =>
    parent.chunks.splice(index + 1, 0, { id: name }) && [add('chunk', name, 'after'), address],
  addList: ({ parent, index, address, name }) =>
    parent.chunks.splice(index, 0, { list: name, chunks: [] }) && [add('list', name, 'before'), address],
  remove: ({ parent, index, address }) => parent.chunks.splice(index, 1) && [{ type: 'delete' }, address],
  duplicate: ({ parent, index, node, address }) =>
    !node.pairs && parent.chunks.splice(index, 0, structuredClone(node)) && [{ type: 'duplicate' }, address],
  rename: ({ node, address, name }) =>
    !node.pairs &&
    Object.assign(node, { [node.chunks ? 'list' : 'id']: name }) && [{ type: 'rename', key: name }, address],
  payload: ({ node, address, name }) =>
    node.id &&
    Object.assign(node, { data: name.repeat(9) }) && [{ type: 'setPayload', payload: Buffer.from(node.data) }, address],
  namespace: ({ node, address, name }) =>
    node.chunks &&
    Object.assign(node, { namespace: `urn:${name}` }) && [{ type: 'setNamespace', namespace: node.namespace }, address],
  attribute: ({ node, address, name }) =>
    node.pairs?.[0] && (node.pairs[0][1] = name) && [{ type: 'setValue', text: name }, [...address, 0]],
  shift: ({ parent, index, node, address }) =>
    index > 0 &&
    parent.chunks.splice(index - 1, 2, node, parent.chunks[index - 1]) && [{ type: 'shift', by: -1 }, address],
  sort({ node, address }) {
    const keyOf = (chunk) => (chunk.pairs ? '$ATTR' : chunk.chunks ? `$LIST ${chunk.list}` : chunk.id);
    return (
      node.chunks?.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : Number(keyOf(a) > keyOf(b)))) && [
        { type: 'sort', recursive: false },
        address,
      ]
    );
  },
  move({ parent, index, node, address, other }) {
    if (node.pairs || !other.node.chunks || address.every((step, depth) => step === other.address[depth]))
      return undefined;
    parent.chunks.splice(index, 1);
    other.node.chunks.push(node);
    return [{ type: 'move', placement: 'inside' }, address, other.address];
  },
};

describe('editing NLF', () => {
  it('builds survey-be.nlf from nothing, and converts it to survey-le.nlf', async () => {
    const reference = treeOf(nlfData('survey-be.nlf'));
    const { root } = JSON.parse(nlfData('survey-be.nlf.expected.json'));
    const { edit, bytes } = await openSession(core.newFile(root.instanceId), 'new.nlf');
    const build = async (list, address) => {
      if (list.localNamespace) await edit({ type: 'setNamespace', namespace: list.localNamespace }, address);
      for (const [index, chunk] of list.chunks.entries()) {
        const place = [...address, index];
        for (const [pair, [name, text]] of chunk.attributes?.entries() ?? []) {
          await edit(add('attribute', name), address);
          await edit({ type: 'setValue', text }, [...place, pair]);
        }
        if (chunk.attributes) continue;
        await edit(add(chunk.chunks ? 'list' : 'chunk', chunk.instanceId ?? chunk.id), address);
        const { start, end } = reference.value(core.nodeAt(reference, place));
        await (chunk.chunks
          ? build(chunk, place)
          : edit({ type: 'setPayload', payload: reference.bytes.slice(start, end) }, place));
      }
    };
    await build(root, []);
    assert.deepEqual(bytes(), nlfData('survey-be.nlf'));
    await edit({ type: 'setByteOrder', littleEndian: true }, []);
    assert.deepEqual(bytes(), nlfData('survey-le.nlf'));
  });

  it('matches a simple model under random edits, and undoes to the original', () => {
    const step = fc.record({
      edit: fc.constantFrom(...Object.keys(MODEL_EDITS)),
      choice: fc.nat(),
      otherChoice: fc.nat(),
      name: nlfName,
    });
    return check(
      [nlfModel, fc.boolean(), sizes, fc.array(step, { maxLength: 8 })],
      async (given, littleEndian, options, steps) => {
        const model = structuredClone(given);
        const write = (order = littleEndian) => Buffer.concat([writeNlf(model, order), Buffer.from('trailing')]);
        const original = write();
        const document = await openSession(original, 'a.nlf', options);
        const history = [];
        for (const { edit, choice, otherChoice, name } of steps) {
          const places = placesOf(model);
          const request =
            places.length > 0 &&
            MODEL_EDITS[edit]({ ...places[choice % places.length], other: places[otherChoice % places.length], name });
          if (!request) continue;
          history.push(await document.edit(...request));
          assert.deepEqual(document.bytes(), write());
          assert.deepEqual(dump(document.tree()), dump(treeOf(write(), 'a.nlf', {})));
        }
        history.push(await document.edit({ type: 'setByteOrder', littleEndian: !littleEndian }, []));
        assert.deepEqual(document.bytes(), write(!littleEndian));
        for (let left = history.filter(Boolean).length; left > 0; left--) await document.change.travel('undo');
        assert.deepEqual(document.bytes(), original);
      },
      300,
    );
  });

  const FILE = writeNlf({
    list: 'r',
    chunks: [
      {
        pairs: [
          ['m', ''],
          ['n', ''],
        ],
      },
      { id: 'a', data: Buffer.of(0) },
      { list: 's', chunks: [{ pairs: [] }] },
    ],
  });
  const REFUSALS = [
    [{ type: 'rename', key: '1a' }, ['r.a'], /cannot begin with "1"/],
    [{ type: 'rename', key: '$LIST' }, ['r.a'], /cannot begin with "\$"/],
    [{ type: 'rename', key: 'é'.repeat(128) }, ['r.s'], /256 bytes long, and the limit is 255/],
    [{ type: 'rename', key: 'n' }, ['r.$ATTR.m'], /already has an attribute "n"/],
    [{ type: 'setValue', text: 'x'.repeat(65_536) }, ['r.$ATTR.m'], /limit is 65535/],
    [{ type: 'setValue', text: 'x' }, ['r.a'], /not text/],
    [{ type: 'setNamespace', namespace: 'a b' }, ['r'], /is a URI/],
    [{ type: 'duplicate' }, ['r.$ATTR'], /only one \$ATTR/],
    [{ type: 'move', placement: 'inside' }, ['r.$ATTR', 'r.s'], /only one \$ATTR/],
    [{ type: 'move', placement: 'after' }, ['r.$ATTR.m', 'r.a'], /only be in the \$ATTR/],
  ];
  for (const [edit, paths, reason] of REFUSALS) {
    it(`refuses ${edit.type}: ${reason.source}`, async () => {
      const document = await openSession(FILE, 'a.nlf');
      await assert.rejects(document.edit(edit, ...paths), reason);
      assert.deepEqual(document.bytes(), FILE);
    });
  }

  it('moves an attribute onto a list that has none, and takes an unchanged namespace for no edit', async () => {
    const document = await openSession(
      writeNlf({ list: 'r', chunks: [{ pairs: [['a', '1']] }, { list: 's', chunks: [] }] }),
      'a.nlf',
    );
    assert.equal(await document.edit({ type: 'setNamespace', namespace: '' }, []), false);
    await document.edit({ type: 'move', placement: 'inside' }, [0, 0], [1]);
    assert.deepEqual(
      document.bytes(),
      writeNlf({ list: 'r', chunks: [{ pairs: [] }, { list: 's', chunks: [{ pairs: [['a', '1']] }] }] }),
    );
  });

  it('refuses to change sizes that are already wrong', async () => {
    const document = await openSession(FILE.subarray(0, -3), 'a.nlf');
    await assert.rejects(document.edit({ type: 'delete' }, 'r.a'), /not safe next to damage at byte 14/);
  });

  it('keeps the line ends of a payload that is edited as text', async () => {
    const file = (data) => writeNlf({ list: 'r', chunks: [{ id: 'a', data }] });
    const document = await openSession(file('one\r\ntwo\nthree\r\n'), 'a.nlf');
    await document.edit({ type: 'setValue', text: 'one\nnew\ntwo\nthree\n' }, 'r.a');
    assert.deepEqual(document.bytes(), file('one\r\nnew\r\ntwo\nthree\r\n'));
  });
});

describe('NLF namespaces', () => {
  const INVALID = [
    'my_app:data',
    'urn:',
    'http://',
    '1.0:x',
    'a#b#c',
    'http://h/a[0]',
    ':a',
    'a b',
    'a%2',
    'x://[h]',
    'a:#b',
  ];
  const VALID = [
    'urn:a:b[0]',
    'http://h/a?b[0]#c[1]',
    'http://[::1]:80/',
    'file:///a',
    'a/b:c',
    'é/ü',
    'a%20',
    '#',
    'x://a_b',
  ];
  const fileWith = (namespace) => writeNlf({ list: 'r', namespace, chunks: [] });

  it('follow the rule of java.net.URI: refused as typed, and a warning when read', async () => {
    for (const namespace of [...INVALID, ...VALID]) {
      const isValid = VALID.includes(namespace);
      const setting = (await openSession(fileWith(''), 'a.nlf')).edit({ type: 'setNamespace', namespace }, []);
      await (isValid ? setting : assert.rejects(setting, /is a URI/, namespace));
      const problems = await (await openSession(fileWith(namespace), 'a.nlf')).read.problems();
      assert.deepEqual(
        problems.map(({ severity, code }) => `${severity} ${code}`),
        isValid ? [] : ['warning bad-namespace'],
      );
    }
  });
});
