// Drives real VS Code in a browser, as a user would: by keys, clicks and the command palette. Each action is made
// once, since a user would meet whatever makes it fail. Only assertions are tried again.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { startCodeServer } = require('../../scripts/code-server');
const { launchBrowser } = require('./browser');
const { PATIENCE_MS, eventually, expect } = require('./eventually');
const { scratchFolder } = require('./files');
const { TreeTab } = require('./tree-tab');

/** Saving is as on the desktop, where auto save is off. The rest changes only how things look. */
const SETTINGS = {
  'files.autoSave': 'off',
  // The Explorer would select the active file at an unknown time after a refresh, under an open menu.
  'explorer.autoReveal': false,
  'workbench.colorTheme': 'Dark Modern',
  'workbench.reduceMotion': 'on',
  'workbench.tips.enabled': false,
};

const VIEWPORT = { width: 1280, height: 760 };

/** VS Code gives a webview the focus once more by a timer of 50 ms, of which there is no sign. */
const FOCUS_HANDOVER_MS = 250;

class Workbench {
  static refusedReloads = 0;

  static async start({ vsix, trusted = true, prepare, userAgent }) {
    const workbench = new Workbench();
    workbench.folder = path.join(scratchFolder(), 'project');
    fs.mkdirSync(path.join(workbench.folder, '.vscode'), { recursive: true });
    workbench.write('.vscode/settings.json', '{}');
    prepare?.(workbench.folder);
    workbench.profile = scratchFolder();
    const flags = trusted ? ['--disable-workspace-trust'] : [];
    const settings = { ...SETTINGS, 'security.workspace.trust.startupPrompt': 'never' };
    workbench.server = await startCodeServer({ profile: workbench.profile, vsix, settings, flags });
    workbench.browser = await launchBrowser();
    const context = await workbench.browser.newContext({
      userAgent,
      viewport: VIEWPORT,
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    const page = (workbench.page = await context.newPage());
    page.setDefaultTimeout(PATIENCE_MS);
    // The browser asks before it leaves a page whose edits have no backup yet, and a careful user then stays.
    page.on('dialog', (dialog) => dialog.dismiss());
    workbench.errors = [];
    page.on('pageerror', (error) => /dist\/webview\.js/.test(error.stack) && workbench.errors.push(error.stack));
    page.on(
      'console',
      (message) => /Content Security Policy/.test(message.text()) && workbench.errors.push(message.text()),
    );
    await page.goto(`${workbench.server.url}/?folder=${encodeURIComponent(workbench.folder)}`);
    await workbench.loaded();
    return workbench;
  }

  async stop() {
    await this.browser.close();
    this.server.stop();
  }

  async loaded() {
    await this.page.waitForFunction(
      () => performance.getEntriesByName('code/didLoadExtensions').length > 0,
      undefined,
      { timeout: 90_000 },
    );
  }

  /** Closes the window and opens it again. `meanwhile` runs while it is closed. */
  async reload(meanwhile) {
    const isWorkbench = (url) => url.searchParams.has('folder');
    await this.page.route(isWorkbench, async (route) => {
      await meanwhile?.();
      await route.continue();
    });
    const loading = this.page.waitForEvent('load', { timeout: 90_000 });
    // The one action that is ever repeated: VS Code in a browser refuses to reload until it has written its backups, and
    // shows no sign of when that is. Only its own "unsaved changes" dialog leads to another try.
    for (;;) {
      const refusal = this.page.waitForEvent('dialog', { timeout: 90_000 }).catch(() => undefined);
      await this.run('Developer: Reload Window');
      if (!(await Promise.race([loading.then(() => undefined), refusal]))) break;
      Workbench.refusedReloads++;
      await this.page.waitForTimeout(500);
    }
    await loading;
    await this.page.unroute(isWorkbench);
    await this.loaded();
  }

  /** Installs another build while the window is closed. */
  upgrade(vsix) {
    return this.reload(() => this.server.installExtension(vsix));
  }

  /** Changes a setting of the workspace for the time of some work. */
  async withSetting(name, value, work) {
    this.write('.vscode/settings.json', JSON.stringify({ [name]: value }));
    try {
      await work();
    } finally {
      this.write('.vscode/settings.json', '{}');
    }
  }

  write(name, content) {
    const file = path.join(this.folder, name);
    fs.writeFileSync(file, content);
    return file;
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key.replace('Control', 'ControlOrMeta'));
  }

  get input() {
    return this.page.locator('.quick-input-widget input:visible').first();
  }

  picks() {
    return this.page.locator('.quick-input-widget .monaco-list-row:visible');
  }

  async showPalette(text) {
    if (!(await this.input.isVisible())) {
      await this.focusHasArrived();
      await this.press('F1');
    }
    await this.input.fill(text);
  }

  /**
   * VS Code hands the focus to a webview's content some 50 ms after it has focused the webview's frame. That would close a
   * palette which was opened in between, faster than a person can.
   */
  async focusHasArrived() {
    const isOnItsWay = () => document.activeElement?.matches('iframe.webview') === true;
    const hasIt = (frame) => frame.evaluate(() => document.hasFocus()).catch(() => false);
    for (let tries = 0; tries < 50 && (await this.page.evaluate(isOnItsWay)); tries++) {
      const contents = this.page.frames().filter((frame) => frame.parentFrame()?.parentFrame());
      if ((await Promise.all(contents.map(hasIt))).includes(true)) return;
      await this.page.waitForTimeout(20);
    }
  }

  /** After a command has brought a tree to the front. Until then, a menu that is opened would be closed again. */
  async focusHasSettled() {
    await this.focusHasArrived();
    await this.page.waitForTimeout(FOCUS_HANDOVER_MS);
  }

  /** Runs a command by its title in the palette. Ours go without their category. */
  async run(title) {
    const full = title.includes(': ') ? title : `Nested Tree: ${title}`;
    await this.showPalette(`>${full}`);
    await this.pick(full);
  }

  async pick(label) {
    await this.picks()
      .filter({ has: this.page.locator('.label-name').getByText(label, { exact: true }) })
      .first()
      .click();
  }

  /** Answers the input box or file dialog that has this title. */
  async answer(title, text) {
    await this.page.locator('.quick-input-title', { hasText: title }).waitFor();
    const isDialog = path.isAbsolute(text) && text.startsWith(this.folder);
    // A file dialog fills in its suggestion once it has listed the folder, and lists the typed folder before it takes Enter.
    const isListed = async () => {
      await this.picks().first().waitFor();
      await this.page.locator('.quick-input-progress:not(.active)').waitFor({ state: 'attached' });
    };
    if (isDialog) await isListed();
    await this.input.fill(text);
    if (isDialog) await this.page.waitForTimeout(300).then(isListed);
    assert.equal(await this.input.inputValue(), text);
    await this.input.press('Enter');
  }

  async choose(...names) {
    for (const name of names) {
      const item = this.page.locator('.monaco-menu .action-label').getByText(name, { exact: true }).last();
      await item.hover();
      // A menu ignores clicks in its first moments.
      await this.page.waitForTimeout(name === names.at(-1) ? 150 : 0);
      if (name === names.at(-1)) await item.click();
    }
  }

  async chooseFromMenu(...names) {
    await this.page.getByRole('menuitem', { name: 'Application Menu' }).click();
    await this.choose(...names);
  }

  async openFile(file) {
    await this.showPalette(file);
    await this.picks()
      .filter({ hasText: path.basename(file) })
      .first()
      .click();
    await this.page
      .locator('.tab.active', { hasText: path.basename(file) })
      .first()
      .waitFor();
  }

  async openText(name, content) {
    const file = this.write(name, content);
    await this.openFile(file);
    await this.page.locator('.editor-instance .view-line').first().waitFor();
    return file;
  }

  titleButton(name) {
    return this.page.locator('.editor-group-container.active .editor-actions').getByRole('button', { name });
  }

  /**
   * Writes a file, opens it, presses the tree button if it has opened as text, and waits until the tree has the keyboard.
   * No two tests may use one name, since Quick Open reopens a file in the editor that it last had.
   */
  async openTree(name, content) {
    const file = this.write(name, content);
    await this.openFile(file);
    if (!/\.(nlf|onda|gz|zst)$/.test(name)) await this.titleButton('Open as Tree').click();
    const tab = await this.tree(name, file);
    await expect(
      () => tab.frame.evaluate(() => !document.querySelector('.tree') || document.activeElement.matches('.tree')),
      true,
    );
    return tab;
  }

  /** The webviews that show a file, once there are as many as expected. */
  trees(name, file, count) {
    return eventually(async () => {
      const isShowing = (wanted) =>
        document.querySelector('h1')?.textContent === wanted &&
        document.querySelector(document.querySelector('.tree') ? '.row' : '.banner, .beginning, [role=gridcell]') !==
          null;
      const frames = this.page.frames().slice(1);
      const showing = await Promise.all(frames.map((frame) => frame.evaluate(isShowing, name).catch(() => false)));
      const tabs = frames.filter((_, index) => showing[index]).map((frame) => new TreeTab(this, frame, file));
      assert.equal(tabs.length, count, `trees of ${name}`);
      return tabs;
    });
  }

  async tree(name, file = path.join(this.folder, name)) {
    return (await this.trees(name, file, 1))[0];
  }

  /** Opens a file as text, and its tree to the side. */
  async openBoth(name, content) {
    await this.openText(name, content);
    await this.run('Open Tree to the Side');
    return this.tree(name);
  }

  /** The text on screen. It is read in one step, since a line that is drawn anew loses its place. */
  async editorText() {
    const lines = await this.page.evaluate(() =>
      [...document.querySelectorAll('.editor-instance .view-line')]
        .sort((a, b) => a.offsetTop - b.offsetTop)
        .map((line) => line.textContent),
    );
    return lines.join('\n').replaceAll('\u00a0', ' ');
  }

  /** Puts the cursor at the end of the line that has some text. */
  async clickLine(text) {
    await this.page.locator('.editor-instance .view-line', { hasText: text }).first().click();
    await this.press('End');
  }

  tabNames() {
    return this.page.locator('.tab .monaco-icon-label-container').allTextContents();
  }

  /** For a file that is open, or whose name puts it near the top of the list. */
  async explorerMenu(name, item) {
    const row = this.page.locator('.explorer-item').getByText(name, { exact: true }).first();
    if ((await this.tabNames()).includes(name)) {
      await this.run('File: Reveal Active File in Explorer View');
    } else {
      await this.page.locator('.explorer-actions, .pane-header.expanded').first().hover();
      await this.page.getByRole('button', { name: 'Refresh Explorer' }).click();
      await this.page.locator('.explorer-folders-view .monaco-list').press('Home');
    }
    await row.click({ button: 'right' });
    await this.choose(item);
  }

  async renameInExplorer(from, to) {
    const input = this.page.locator('.explorer-item input');
    await this.explorerMenu(from, 'Rename...');
    assert.equal(await input.inputValue(), from);
    await input.fill(to);
    await input.press('Enter');
    await expect(() => fs.existsSync(path.join(this.folder, to)), true);
  }

  isDirty() {
    return this.page
      .locator('.editor-group-container.active .tab.active')
      .evaluate((tab) => tab.classList.contains('dirty'));
  }

  async save() {
    await expect(() => this.isDirty(), true);
    await this.press('Control+s');
    await expect(() => this.isDirty(), false);
  }

  clipboard() {
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  async text(selector) {
    return (await this.page.locator(selector).allInnerTexts()).join('\n').replaceAll('\u00a0', ' ');
  }

  notifications() {
    return this.text('.notification-list-item-message');
  }

  async dialog(button) {
    await this.page.locator('.monaco-dialog-box').getByRole('button', { name: button, exact: true }).click();
  }

  userSettings() {
    return JSON.parse(fs.readFileSync(this.server.settingsFile));
  }

  async useTheme(name, bodyClass, tab) {
    await this.run('Preferences: Color Theme');
    await this.page.getByPlaceholder(/Select Color Theme/).fill(name);
    await this.pick(name);
    await tab.locator(`body.${bodyClass}`).waitFor();
  }

  /** Closes every editor, dropping what is unsaved. */
  async reset() {
    for (const button of await this.page.locator('.monaco-dialog-box').getByRole('button', { name: 'Cancel' }).all())
      await button.click();
    await this.press('Escape');
    await this.page.setViewportSize(VIEWPORT);
    for (let tabs; (tabs = await this.page.locator('.tab').count()) > 0;) {
      if ((await this.page.locator('.tab.dirty').count()) > 0) await this.run('View: Revert and Close Editor');
      else await this.page.locator('.tab').last().click({ button: 'middle' });
      const hasClosed = async () => (await this.page.locator('.tab').count()) < tabs;
      const isAsking = () => this.page.locator('.monaco-dialog-box').isVisible();
      await expect(async () => (await hasClosed()) || isAsking(), true);
      // Escape may have made a tab dirty since it was looked at.
      if (await isAsking()) await this.dialog("Don't Save");
      await expect(hasClosed, true);
    }
    if ((await this.notifications()) !== '') await this.run('Notifications: Clear All Notifications');
  }
}

module.exports = { Workbench };
