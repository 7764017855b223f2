// For tests of saving, which also run on Windows.
const fs = require('node:fs');
const path = require('node:path');
const { TINY, openSession } = require('./core');
const { scratchFile } = require('./files');

const isWindows = process.platform === 'win32';
const set = (text) => ({ type: 'setValue', text });
const read = (file) => fs.readFileSync(file, 'utf8');
const neighbours = (file) => fs.readdirSync(path.dirname(file));
const LARGE = `[0,"${'x'.repeat(40_000_000)}"]`;

/** As a careful writer does. Windows lets a file that is open be moved aside, but not replaced. */
function replaceOnDisk(file, content) {
  fs.writeFileSync(`${file}.new`, content);
  if (isWindows) fs.renameSync(file, scratchFile('old', ''));
  fs.renameSync(`${file}.new`, file);
}

function writeInto(file, offset, text) {
  const descriptor = fs.openSync(file, 'r+');
  fs.writeSync(descriptor, text, offset);
  fs.closeSync(descriptor);
}

/** A file with one pending edit. With TINY it is treated as a large file is, and else it is read into memory. */
async function edited(options = TINY, content = '[1,2]', name = 'a.json') {
  const file = scratchFile(name, content);
  const document = await openSession(undefined, file, options);
  await document.edit(set('7'), '/0');
  return { ...document, file, save: (consent) => document.filing.save(1, undefined, consent) };
}

/** Runs work while `replacement` stands in for a function of Node's. It gets the real one first. */
async function injecting(owner, name, replacement, work) {
  const real = owner[name];
  owner[name] = function (...values) {
    return replacement(real.bind(this), ...values);
  };
  try {
    return await work();
  } finally {
    owner[name] = real;
  }
}

function systemError(code) {
  return Object.assign(new Error(`${code}: injected`), { code });
}

module.exports = { LARGE, edited, injecting, isWindows, neighbours, read, replaceOnDisk, set, systemError, writeInto };
