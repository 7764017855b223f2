const assert = require('node:assert/strict');
const { expect } = require('../support/eventually');
const { Workbench } = require('../support/workbench');

describe('keys', () => {
  it('work on a layout without Latin letters', async function () {
    const { code } = this;
    const tab = await code.openTree('cyrillic.json', '[1,2]');
    const session = await code.page.context().newCDPSession(code.page);
    const withControl = async (key, letter) => {
      const event = { key, code: `Key${letter}`, windowsVirtualKeyCode: letter.charCodeAt(0), modifiers: 2 };
      for (const type of ['rawKeyDown', 'keyUp']) await session.send('Input.dispatchKeyEvent', { type, ...event });
    };
    await tab.select('0');
    for (const [key, letter, rows] of [
      ['в', 'D', '0: 1, 1: 1, 2: 2'],
      ['я', 'Z', '0: 1, 1: 2'],
      ['ч', 'X', '0: 2'],
      ['м', 'V', '0: 2, 1: 1'],
    ]) {
      await withControl(key, letter);
      await expect(() => tab.rows(), `root, ${rows}`);
    }
    await tab.select('0');
    await withControl('с', 'C');
    await expect(() => code.clipboard(), '2');
  });

  it('are those of macOS there', async () => {
    const userAgent =
      'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/537.36 Chrome/147.0.0.0 Safari/537.36';
    const mac = await Workbench.start({ vsix: process.env.VSIX, userAgent });
    try {
      const tab = await mac.openTree('mac.json', '{"a":"Cat","b":"cat"}');
      const field = tab.locator('.inline-editor textarea');
      await tab.startTyping('a', 'x');
      await mac.press('Meta+z');
      await expect(() => field.inputValue(), 'Cat');
      await mac.press('End', 'Meta+a', 'y', 'Enter');
      await expect(() => tab.rows(), 'root, a: "y", b: "cat"');
      await mac.press('Meta+z');
      await expect(() => tab.rows(), 'root, a: "Cat", b: "cat"');

      await mac.press('Meta+f');
      const find = tab.frame.getByRole('combobox', { name: 'Find' });
      await find.fill('cat');
      await expect(() => tab.text('.found'), /of 2/);
      const isLeftToType = await find.evaluate((input) =>
        input.dispatchEvent(
          new KeyboardEvent('keydown', { key: '@', code: 'KeyL', altKey: true, bubbles: true, cancelable: true }),
        ),
      );
      assert.equal(isLeftToType, true);
      await mac.press('Meta+Alt+c');
      await expect(() => tab.text('.found'), /of 1/);
      await expect(async () => await tab.button('Match Case (⌥⌘C)').getAttribute('aria-pressed'), 'true');
    } finally {
      await mac.stop();
    }
  });
});
