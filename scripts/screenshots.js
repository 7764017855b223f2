// Takes the pictures in docs/images, or the one that is named, from the packaged extension in real VS Code.
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('../test/support/eventually');
const { Workbench } = require('../test/support/workbench');
const { pack } = require('./package');
const { cache, root } = require('./run');

/** A name can be used once, since Quick Open remembers the editor that had it. */
const open = (code, name, as = name) => code.openTree(as, fs.readFileSync(path.join(root, 'samples', name)));

/** Each prepares one picture, and returns the height to keep of the editor, or nothing for the whole window. */
const SCENES = {
  async tree(code) {
    const tab = await open(code, 'devices.json');
    await code.press('ArrowDown', 'Shift+ArrowRight');
    await code.page.locator('.pane-header', { hasText: 'Tree Outline' }).click();
    await code.page.locator('.pane-header', { hasText: 'project' }).click();
    await tab.select('id');
    await expect(() => tab.text('.full-value'), '9007199254740993');
  },

  async query(code) {
    const tab = await open(code, 'devices.json', 'network.json');
    await code.run('Query with JSONPath');
    await tab.frame.getByRole('combobox').first().fill("$[*].interfaces[?@.capabilities[?@ == 'ETHERNET']].port");
    await code.press('Alt+l');
    await expect(() => tab.text('.found'), '1 of 3');
    return 400;
  },

  async jq(code) {
    const tab = await open(code, 'orders.json');
    await code.run('Run jq Program');
    await tab
      .locator('.find input:focus')
      .fill('.orders | group_by(.city) | map({city: .[0].city, total: (map(.total) | add)})');
    await expect(() => tab.text('.jq-output'), /Oslo/);
    return 400;
  },

  async shape(code) {
    const tab = await open(code, 'events.jsonl');
    await code.run('Show as Table');
    await tab.locator('[role=gridcell]').first().waitFor();
    await code.run('Show Shape');
    await tab.locator('.shape-line').first().waitFor();
    return 560;
  },

  async counts(code) {
    const services = ['api', 'db', 'api', 'mail', 'auth', 'api', 'db'];
    const line = (_, n) =>
      JSON.stringify({
        level: n % 9 ? 'info' : 'error',
        service: services[(n * n + (n >> 5)) % 7],
        req: { status: n % 9 ? 200 : 500 + (n % 4) },
        ms: (n * 37) % 900,
      });
    const tab = await code.openTree('requests.jsonl', Array.from({ length: 40_000 }, line).join('\n'));
    const count = (name) => tab.frame.getByRole('columnheader', { name, exact: true }).locator('.to-counts').click();
    await tab.button('Table').click();
    await count('level');
    await tab.locator('.bar').getByText('error').click();
    await count('service');
    return 400;
  },

  async schema(code) {
    const schema = {
      required: ['id', 'level'],
      properties: { age: { type: 'number', minimum: 0 }, level: { enum: ['gold', 'basic'] } },
    };
    code.write(
      '.vscode/settings.json',
      JSON.stringify({ 'json.schemas': [{ fileMatch: ['members.jsonl'], url: './member.schema.json' }] }),
    );
    code.write('member.schema.json', JSON.stringify(schema));
    const member = (_, id) => ({
      id,
      age: id % 41 === 7 ? `${20 + (id % 50)}` : 20 + (id % 50),
      level: id % 997 === 5 ? undefined : id % 3 ? 'basic' : id % 2999 ? 'gold' : 'Gold',
    });
    const tab = await code.openTree(
      'members.jsonl',
      Array.from({ length: 50_000 }, member)
        .map((each) => JSON.stringify(each))
        .join('\n'),
    );
    await code.run('Validate with Schema');
    await tab.locator('.cause').first().click();
    await tab.locator('.row .problem').first().waitFor();
    return 400;
  },

  async reading(code) {
    const tab = await open(code, 'chats.jsonl');
    await tab.select('1');
    return 600;
  },

  async damage(code) {
    const tab = await open(code, 'damaged.json');
    await tab.locator('.banner').waitFor();
    await code.run('Expand All');
    return 440;
  },

  async compare(code) {
    const tab = await open(code, 'service.jsonc');
    await code.useTheme('Light Modern', 'vscode-light', tab);
    await code.run('Expand All');
    await tab.select('bodyBytes');
    await code.press('Delete', 'Home', 'ArrowDown', 'Control+d', 'ArrowUp', 'Enter');
    await tab.type('renamed');
    await code.run('Compare with Saved');
    await tab.locator('.difference').first().waitFor();
    return 360;
  },

  async entries(code) {
    fs.cpSync(path.join(root, 'samples/logs'), path.join(code.folder, 'a-shop'), { recursive: true });
    await code.run('Read Folder as Log…');
    await code.answer('Read Folder as Log', `${path.join(code.folder, 'a-shop')}/`);
    const tab = await code.tree('a-shop (log).jsonl');
    await tab.locator('.go-to-time').pressSequentially('10:41\n');
    await tab.locator('.row.entry .count').first().click();
    await tab.locator('.prose').last().waitFor();
    return 560;
  },

  async log(code) {
    const tab = await open(code, 'service.log');
    await code.run('Toggle Inspector');
    await tab.button('Follow').click();
    return 330;
  },
};

async function takeAll() {
  const code = await Workbench.start({ vsix: await pack(path.join(cache, 'screenshots.vsix')) });
  for (const [name, prepare] of Object.entries(SCENES).filter(([each]) => (process.argv[2] ?? each) === each)) {
    const height = await prepare(code);
    await code.page.mouse.move(0, 0);
    await code.page.waitForTimeout(1000);
    const clip = height && { ...(await code.page.locator('.part.editor').boundingBox()), height };
    await code.page.screenshot({ path: path.join(root, 'docs/images', `${name}.png`), clip });
    await code.reset();
  }
  await code.stop();
}

takeAll().catch((error) => {
  console.error(error);
  process.exit(1);
});
