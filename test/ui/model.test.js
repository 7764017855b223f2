// Random days of work in real VS Code, checked against a model of what the tree, the text and the disk must hold.
// SEED=n takes other steps, and RUNS=n that many times as many.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { expect } = require('../support/eventually');

const SEED = Number(process.env.SEED ?? 20_260_101);
const STEPS = 22 * Number(process.env.RUNS ?? 1);

/** A file is a number that other programs change, the entries that the user edits, and a last one. */
const KINDS = {
  text: { hasText: true, spell: (lines) => `[\n${lines}` },
  mixed: { hasText: true, spell: (lines) => `[\r\n${lines}` },
  large: { hasText: false, spell: (lines) => `[\n${lines}${' '.repeat(53_000_000)}` },
};
const linesOf = ({ theirs, entries }) => `${[theirs, ...entries, 0].join(',\n')}\n]`;
const isSame = (a, b) => linesOf(a) === linesOf(b);

class Day {
  shown = { theirs: 1, entries: [11, 12, 13] };
  onDisk = this.shown;
  /** The states that undo and redo are known to lead to. */
  past = [];
  future = [];
  counter = 100;

  constructor(code, kind) {
    Object.assign(this, { code, kind, name: `day-${kind}.json`, ...KINDS[kind] });
  }

  get file() {
    return path.join(this.code.folder, this.name);
  }

  get isUnsaved() {
    return !isSame(this.shown, this.onDisk);
  }

  get treeTab() {
    return this.code.page.locator('.editor-group-container').last().locator('.tab');
  }

  async begin() {
    const content = this.spell(linesOf(this.shown));
    await (this.hasText ? this.code.openBoth(this.name, content) : this.code.openTree(this.name, content));
  }

  /** The tree, with the keyboard. */
  async tree() {
    const tab = await this.code.tree(this.name);
    await this.treeTab.click();
    await tab.select('root');
    return tab;
  }

  change(entries) {
    this.past.push(this.shown);
    this.future = [];
    this.shown = { ...this.shown, entries };
  }

  forgetSteps() {
    this.past = [];
    this.future = [];
  }

  async check() {
    const rows = [this.shown.theirs, ...this.shown.entries, 0].map((value, index) => `${index}: ${value}`);
    await expect(async () => (await this.code.tree(this.name)).rows(), ['root', ...rows].join(', '));
    await expect(() => fs.readFileSync(this.file, 'latin1').trimEnd(), this.spell(linesOf(this.onDisk)).trimEnd());
    assert.equal(fs.statSync(this.file).size, this.spell(linesOf(this.onDisk)).length);
    if (this.hasText)
      await expect(() => this.code.editorText(), `[\n${linesOf(this.kind === 'text' ? this.shown : this.onDisk)}`);
    if (this.isUnsaved) await expect(() => this.treeTab.getAttribute('class'), /dirty/);
  }

  async assertClean() {
    await expect(() => this.code.page.locator('.tab.dirty').count(), 0);
  }
}

/** Each is something that a user or another program does. `at` is the index of one of the entries. */
const STEPS_BY_NAME = {
  async edit(day, at) {
    await (await day.tree()).set(`${at + 1}`, `${++day.counter}`);
    day.change(day.shown.entries.with(at, day.counter));
  },
  async 'edit and save from the field'(day, at) {
    await (await day.tree()).startTyping(`${at + 1}`, `${++day.counter}`);
    await day.code.press('Control+s');
    day.change(day.shown.entries.with(at, day.counter));
    day.onDisk = day.shown;
    await day.check();
    await day.assertClean();
  },
  async 'begin an edit and escape'(day, at) {
    await (await day.tree()).startTyping(`${at + 1}`, '999');
    await day.code.press('Escape');
    day.future = [];
  },
  async 'duplicate or delete'(day, at) {
    const { entries } = day.shown;
    await (await day.tree()).select(`${at + 1}`);
    await day.code.press(entries.length > 4 ? 'Delete' : 'Control+d');
    day.change(entries.length > 4 ? entries.toSpliced(at, 1) : entries.toSpliced(at, 0, entries[at]));
  },
  async type(day, at) {
    if (!day.hasText) return;
    const { code, shown } = day;
    await code.clickLine('[');
    await code.press(...Array(at + 2).fill('ArrowDown'), 'Home', 'Shift+ArrowRight', '7');
    if (day.kind === 'text') {
      const typed = Number(`${shown.entries[at]}`.replace(/./, '7'));
      day.change(shown.entries.with(at, typed));
      // VS Code decides for itself how typing falls into undo steps.
      return day.forgetSteps();
    }
    const isClean = await day.treeTab.evaluate((tab) => !tab.classList.contains('dirty'));
    await (await code.tree(day.name)).button(isClean ? 'Discard the Text’s Changes' : 'Keep the Tree’s Edits').click();
    await expect(async () => (await code.tree(day.name)).text('.banner'), '');
    if (isClean) day.forgetSteps();
  },
  async undo(day) {
    if (day.past.length === 0) return;
    await day.tree();
    await day.code.press('Control+z');
    day.future.push(day.shown);
    day.shown = day.past.pop();
  },
  async redo(day) {
    if (day.future.length === 0) return STEPS_BY_NAME.undo(day);
    await day.tree();
    await day.code.press('Control+y');
    day.past.push(day.shown);
    day.shown = day.future.pop();
  },
  async save(day) {
    await day.tree();
    await day.code.press('Control+s');
    day.onDisk = day.shown;
    await day.assertClean();
  },
  async 'edit under auto save'(day, at) {
    await day.code.run('File: Toggle Auto Save');
    await expect(() => day.code.userSettings()['files.autoSave'] !== 'off', true);
    await STEPS_BY_NAME['duplicate or delete'](day, at);
    day.onDisk = day.shown;
    await day.check();
    await day.assertClean();
    await day.code.run('File: Toggle Auto Save');
    await expect(() => day.code.userSettings()['files.autoSave'], 'off');
  },
  async revert(day) {
    await day.tree();
    await day.code.run('File: Revert File');
    day.shown = day.onDisk;
    day.forgetSteps();
    await day.assertClean();
  },
  async rename(day) {
    const old = day.name;
    day.name = `day-${day.kind}-${++day.counter}.json`;
    await day.code.renameInExplorer(old, day.name);
    day.forgetSteps();
  },
  async 'write from outside'(day, at) {
    if (!day.isUnsaved) await STEPS_BY_NAME.save(day);
    const { isUnsaved, shown } = day;
    day.onDisk = { ...day.onDisk, theirs: ++day.counter };
    fs.writeFileSync(day.file, day.spell(linesOf(day.onDisk)));
    day.forgetSteps();
    day.shown = day.onDisk;
    if (!isUnsaved) return;
    const tab = await day.code.tree(day.name);
    if (at % 2 === 0 && day.kind !== 'large') {
      await tab.button('Overwrite with My Version').click();
      day.shown = day.onDisk = shown;
    } else {
      await tab.button('Discard My Edits and Reload').click();
    }
    await day.assertClean();
  },
  async reload(day) {
    await day.code.reload();
    day.forgetSteps();
  },
};
const OFTEN = ['edit', 'duplicate or delete', 'undo', 'undo', 'redo', 'type'];

describe('a random day', () => {
  Object.keys(KINDS).forEach((kind, number) => {
    it(`loses nothing in a ${kind} file`, async function () {
      this.timeout(STEPS * 60_000);
      const [seed, names] = [SEED + number, [...Object.keys(STEPS_BY_NAME), ...OFTEN]];
      // Rounds in which each step comes at least once, so that a short run leaves none out.
      const rounds = fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), {
        seed,
        numRuns: Math.ceil(STEPS / names.length),
        unbiased: true,
      });
      const choices = fc.sample(fc.nat(1000), { seed, numRuns: STEPS, unbiased: true });
      const day = new Day(this.code, kind);
      await day.begin();
      const taken = [];
      for (const name of rounds.flat().slice(0, STEPS)) {
        const at = choices[taken.length] % day.shown.entries.length;
        taken.push(`${name} ${at}`);
        try {
          await STEPS_BY_NAME[name](day, at);
          await day.check();
        } catch (error) {
          throw new Error(`Step ${taken.length} of seed ${SEED}, after ${taken.slice(-8).join('; ')}\n${error.stack}`, {
            cause: error,
          });
        }
      }
      await STEPS_BY_NAME.save(day);
      await day.check();
    });
  });
});
