const assert = require('node:assert/strict');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { openDocument } = require('../../../../dist/core');
const { TINY, at, core, exported, nodesOf, openSession, problemsOf, treeOf } = require('../../../support/core');
const { NLF_DATA, nlfData, scratchFile, scratchFolder } = require('../../../support/files');
const { writeNlf } = require('../../../support/nlf');
const { parseXml } = require('../../../support/xml');

/** A chunk in the form of the reference files, through the public API. */
async function describeChunk(document, address, folder) {
  const { label, kind, childCount, chunk } = await document.node(address);
  const children = Array.from({ length: childCount }, (_, index) => [...address, index]);
  const common = {
    id: kind === 'list' ? '$LIST' : label,
    name: chunk.name,
    pathname: await document.pathOf(address, 'nlf'),
    headerSize: chunk.headerSize,
    size: chunk.size,
  };
  if (kind === 'attributes') {
    const pairs = await Promise.all(children.map((child) => document.node(child)));
    return { ...common, attributes: pairs.map((pair) => [pair.label, pair.text]) };
  }
  if (kind === 'chunk') {
    await document.exportTo(path.join(folder, 'payload'), { format: 'payload', root: address });
    return {
      ...common,
      sha256: createHash('sha256')
        .update(fs.readFileSync(path.join(folder, 'payload')))
        .digest('hex'),
    };
  }
  const chunks = [];
  for (const child of children) chunks.push(await describeChunk(document, child, folder));
  return { ...common, instanceId: label, localNamespace: chunk.ownNamespace || null, chunks };
}

const list = (...chunks) => ({ list: 'r', chunks });
const withByte = (bytes, offset, value) =>
  Buffer.concat([bytes.subarray(0, offset), Buffer.of(value), bytes.subarray(offset + 1)]);
const SOUND = writeNlf(list({ id: 'a', data: 'one' }, { id: 'b', data: 'two' }));

describe('reading NLF', () => {
  for (const name of fs.readdirSync(NLF_DATA).filter((each) => !each.includes('.expected.'))) {
    it(`reads and exports ${name} as the reference library does`, async () => {
      const folder = scratchFolder();
      const expected = JSON.parse(nlfData(`${name}.expected.json`));
      for (const options of [{}, TINY]) {
        const document = await openDocument(path.join(NLF_DATA, name), options);
        assert.deepEqual(await document.problems(), []);
        assert.deepEqual(await describeChunk(document, [], folder), expected.root);
        await document.exportTo(path.join(folder, 'out.xml'), { format: 'xml' });
        const payloadsOf = ({ text, children, ...rest }) => ({
          ...rest,
          text: text.replace(/\s/g, ''),
          children: children.map(payloadsOf),
        });
        const [ours, theirs] = [fs.readFileSync(path.join(folder, 'out.xml')), nlfData(`${name}.expected.xml`)].map(
          (xml) => payloadsOf(parseXml(String(xml))),
        );
        assert.deepEqual(ours, theirs);
        await document.close();
      }
    });
  }

  it('writes payloads as hex by choice, and gives a subtree the namespace that it inherits', () => {
    const tree = treeOf(writeNlf({ list: 'r', namespace: 'urn:x', chunks: [{ id: 'a', data: 'A\n' }] }));
    const { name, namespace, text } = parseXml(exported(tree, { format: 'xml', payloads: 'hex' }, at(tree, 'r.a')));
    assert.deepEqual([name, namespace, text], ['a', 'urn:x', '410a']);
  });

  it('spells what XML cannot hold in another way, and warns with the path', () => {
    const tree = treeOf(
      writeNlf(
        list(
          {
            pairs: [
              ['xmlns', 'x'],
              ['bell', 'a\u0007\\b'],
            ],
          },
          { id: '$NEW', data: 'A' },
        ),
      ),
    );
    let warnings;
    const root = parseXml(
      core.writeToString(
        (output) =>
          (warnings = core.writeExport(
            core.singleThreadWriteContext(tree, output),
            { root: tree.root },
            { format: 'xml' },
          )),
      ),
    );
    assert.deepEqual(root.attributes, {
      _x0078_mlns: 'x',
      bell: 'a\\u0007\\\\b',
      'xmlns:nlf': 'urn:nested-tree:nlf',
      'nlf:escaped': 'bell',
    });
    assert.deepEqual([root.namespace, root.children[0].name, root.children[0].text], ['', '_x0024_NEW', 'QQ==']);
    assert.deepEqual(
      warnings.map((warning) => warning.split(':')[0]),
      ['r.$ATTR.xmlns', 'r.$ATTR.bell', 'r.$NEW'],
    );
  });

  it('reads past 4 GiB without touching the payload', async () => {
    const size = 5 * 2 ** 30;
    const tail = writeNlf({ id: 'last', data: 'end' }).subarray(8);
    const head = writeNlf({ list: 'r', size: 4 + 12 + size + tail.length, chunks: [{ id: 'big', size }] });
    const file = scratchFile('sparse.nlf', head);
    fs.truncateSync(file, head.length + size);
    fs.appendFileSync(file, tail);
    const { tree, edit } = await openSession(undefined, file, {});
    assert.deepEqual(problemsOf(tree()), []);
    await edit({ type: 'setValue', text: 'the end' }, 'r.last');
    assert.deepEqual(
      [tree().start(at(tree(), 'r.last')), tree().text(at(tree(), 'r.last')), tree().index.errors],
      [head.length + size, 'the end', 0],
    );
  });

  it('decodes the attributes of an Onda file', async () => {
    const { features, target } = await openSession(nlfData('sweep-stereo.onda'), 'a.onda');
    const details = await features.inspect.details(target('Onda.attributes'));
    const facts = Object.fromEntries([...details.facts, ...details.fields]);
    assert.deepEqual(
      [facts.Channels, facts['Sample rate'].endsWith(' Hz'), facts['Data size']],
      ['2', true, '28 bytes'],
    );
  });
});

describe('damaged NLF', () => {
  const NSIS = "# Header, don't edit\r\nNLF v6\r\n# Language ID\r\n1033\r\n";
  const CASES = [
    ['wrong magic', withByte(SOUND, 0, 0x96), [['error', 'wrong-magic', 0]], 'r a b'],
    ['another kind of file', 'RIFF\0\0\0\0WAVE', [['error', 'wrong-magic', 0]], ''],
    ['an empty file', '', [['error', 'empty', 0]], ''],
    ['an unknown version', withByte(SOUND, 5, 0x37), [['error', 'unknown-version', 4]], 'r a b'],
    ['unknown flags', withByte(SOUND, 6, 0x40), [['warning', 'unknown-flags', 6]], 'r a b'],
    ['a root that is no list', writeNlf({ id: 'a', data: 'x' }), [['error', 'root-not-list', 8]], 'a'],
    ['a bad identifier', withByte(SOUND, 27, 0x31), [['error', 'bad-identifier', 27]], 'r 1 b'],
    ['an empty identifier', withByte(SOUND, 39, 0), [['error', 'bad-identifier', 39]], 'r a 1'],
    ['bad UTF-8', withByte(SOUND, 27, 0xff), [['error', 'bad-utf8', 27]], 'r \ufffd b'],
    ['a size out of range', withByte(SOUND, 41, 0xff), [['error', 'size-out-of-range', 41]], 'r a b'],
    [
      'a size past the parent',
      writeNlf(list(list({ id: 'a', size: 99 }), { id: 'b' })),
      [['error', 'size-past-end', 46]],
      'r r a b',
    ],
    [
      'a cut-off payload',
      SOUND.subarray(0, -1),
      [
        ['error', 'size-past-end', 14],
        ['error', 'size-past-end', 41],
      ],
      'r a b',
    ],
    [
      'a cut-off header',
      SOUND.subarray(0, 43),
      [
        ['error', 'size-past-end', 14],
        ['error', 'cut-off', 39],
      ],
      'r a 1',
    ],
    ['a file header alone', SOUND.subarray(0, 8), [['error', 'cut-off', 8]], ''],
    [
      'a second $ATTR',
      writeNlf(list({ id: 'a' }, { pairs: [] }, { id: 'b' }, { pairs: [] })),
      [['error', 'second-attributes', 60]],
      'r a $ATTR b $ATTR',
    ],
    [
      'a repeated attribute',
      writeNlf(
        list({
          pairs: [
            ['n', '1'],
            ['n', '2'],
          ],
        }),
      ),
      [['error', 'repeated-attribute', 46]],
      'r $ATTR n n',
    ],
    [
      'a malformed $ATTR',
      writeNlf(list({ id: '$ATTR', data: '\0\x01n\0\0\0\x09x' }, { id: 'b' })),
      [['error', 'malformed-attributes', 45]],
      'r $ATTR n 1 b',
    ],
    [
      'a malformed list',
      writeNlf(list({ id: '$LIST', data: '\x05a' }, { id: 'b' })),
      [['error', 'malformed-list', 40]],
      'r $LIST b',
    ],
    ['bytes after the root', Buffer.concat([SOUND, Buffer.from('more')]), [['warning', 'trailing-bytes', 52]], 'r a b'],
    ['an unknown reserved identifier', writeNlf(list({ id: '$NEW' })), [['warning', 'unknown-reserved', 27]], 'r $NEW'],
    ['an NSIS language file', NSIS, [['error', 'nsis', 0]], ''],
    ['an NSIS language file in UTF-16', Buffer.from(`\ufeff${NSIS}`, 'utf16le'), [['error', 'nsis', 0]], ''],
  ];
  for (const [name, content, problems, labels] of CASES) {
    it(`reports ${name}, and shows the rest`, () => {
      const tree = treeOf(content, 'test.nlf');
      assert.deepEqual(
        problemsOf(tree).map(({ severity, code, offset }) => [severity, code, offset]),
        problems,
      );
      assert.equal(
        nodesOf(tree)
          .map((node) => core.labelOf(tree, node))
          .join(' '),
        labels,
      );
    });
  }

  it('lets the content decide the format', () => {
    assert.equal(treeOf(SOUND, 'a.json').key(1), 'r');
    assert.equal(treeOf('{"a":1}', 'a.nlf').key(2), 'a');
  });
});
