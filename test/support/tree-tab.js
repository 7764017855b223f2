const fs = require('node:fs');
const { expect } = require('./eventually');

/** The webview of one tree tab. */
class TreeTab {
  constructor(workbench, frame, file) {
    Object.assign(this, { workbench, frame, file });
  }

  locator(selector) {
    return this.frame.locator(selector);
  }

  button(name) {
    return this.frame.getByRole('button', { name });
  }

  row(label, nth = 0) {
    const exactly = new RegExp(`^${label.replace(/[$.*[\]()]/g, '\\$&')}$`);
    return this.locator('.row')
      .filter({ has: this.locator('.label').filter({ hasText: exactly }) })
      .nth(nth);
  }

  /** The rows on screen, as `label` or `label: value`, joined by commas. */
  rows() {
    return this.frame.evaluate(() =>
      [...document.querySelectorAll('.row')]
        .map((row) =>
          [row.querySelector('.label'), row.querySelector('.value:not(.preview)')]
            .map((part) => part?.textContent)
            .filter(Boolean)
            .join(': '),
        )
        .join(', '),
    );
  }

  /** The breadcrumb's steps below the root, joined by slashes. */
  path() {
    return this.frame.evaluate(() =>
      [...document.querySelectorAll('.breadcrumb button')]
        .slice(1)
        .map((step) => step.textContent)
        .join('/'),
    );
  }

  text(selector) {
    return this.frame.evaluate(
      (wanted) => [...document.querySelectorAll(wanted)].map((each) => each.innerText).join('\n'),
      selector,
    );
  }

  async select(label, nth) {
    await this.row(label, nth).locator('.kind').click();
    await expect(() => this.row(label, nth).getAttribute('aria-selected'), 'true');
  }

  /** Chooses from a row's context menu. Several names lead through a submenu. */
  async menu(label, ...names) {
    await this.row(label).locator('.kind').click({ button: 'right' });
    await this.workbench.choose(...names);
  }

  /** Types over the text in the inline editor, and presses Enter. */
  async type(text, fieldName = /./) {
    const field = this.locator('.inline-editor').getByRole('textbox', { name: fieldName });
    await field.fill(text);
    await field.press('Enter');
  }

  /** Opens the field of a row and types over its text, without Enter. */
  async startTyping(label, text) {
    await this.select(label);
    await this.workbench.press('Enter');
    await this.locator('.inline-editor textarea:focus').waitFor();
    await this.workbench.page.keyboard.type(text);
  }

  /** Gives a row another value, and waits until it shows. */
  async set(label, text) {
    await this.startTyping(label, text);
    await this.workbench.press('Enter');
    await expect(() => this.locator('.inline-editor').count(), 0);
  }

  onDisk() {
    return fs.readFileSync(this.file, 'utf8');
  }
}

module.exports = { TreeTab };
