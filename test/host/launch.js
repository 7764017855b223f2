// Starts the host suite: in desktop VS Code where that can be had, else in code-server. HOST=code-server forces the latter.
const path = require('node:path');
const { startCodeServer } = require('../../scripts/code-server');
const { cache, root } = require('../../scripts/run');
const { launchBrowser } = require('../support/browser');
const { scratchFolder } = require('../support/files');

const DESKTOP_VERSION = '1.139.1';
const SUITE = path.join(__dirname, 'suite.js');
const PATIENCE_MS = 240_000;

async function findDesktop() {
  const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  if (!hasDisplay || process.env.HOST === 'code-server' || process.env.VSCODE) return undefined;
  const { downloadAndUnzipVSCode } = require('@vscode/test-electron');
  return downloadAndUnzipVSCode({
    version: DESKTOP_VERSION,
    cachePath: path.join(cache, 'desktop'),
    timeout: 10_000,
  }).catch(() => undefined);
}

/** Runs in the page. It makes the workbench report the suite's log and result, for which code-server 4.100 has no flag. */
function enableTestDriver() {
  const observer = new MutationObserver(() => {
    const element = document.getElementById('vscode-workbench-web-configuration');
    if (!element) return;
    const settings = JSON.parse(element.dataset.settings);
    settings.developmentOptions.enableSmokeTestDriver = true;
    element.dataset.settings = JSON.stringify(settings);
    observer.disconnect();
  });
  observer.observe(document, { childList: true, subtree: true });
}

async function runInCodeServer(folder) {
  const flags = ['--disable-workspace-trust'];
  const server = await startCodeServer({ profile: scratchFolder(), settings: { 'files.autoSave': 'off' }, flags });
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    await page.addInitScript(enableTestDriver);
    const exitCode = await new Promise((resolve, reject) => {
      setTimeout(reject, PATIENCE_MS, new Error('The host suite did not finish.')).unref();
      const payload = JSON.stringify([
        ['extensionDevelopmentPath', `vscode-remote://remote${root}`],
        ['extensionTestsPath', `vscode-remote://remote${SUITE}`],
      ]);
      // Mocha indents its lines, and the workbench's own chatter is not.
      Promise.all([
        page.exposeFunction(
          'codeAutomationLog',
          (type, values) => type === 'info' && /^(\s|$)/.test(values[0] ?? '') && console.log(...values),
        ),
        page.exposeFunction('codeAutomationExit', resolve),
      ])
        .then(() => page.goto(`${server.url}/?${new URLSearchParams({ folder, payload })}`))
        .catch(reject);
    });
    if (exitCode !== 0) throw new Error('The host suite failed.');
  } finally {
    await browser.close();
    server.stop();
  }
}

async function runHostSuite() {
  const folder = scratchFolder();
  const desktop = await findDesktop();
  console.log(
    `\nThe host suite runs in ${desktop ? 'desktop VS Code, through @vscode/test-electron' : 'code-server, as desktop VS Code cannot be had here'}.`,
  );
  if (!desktop) return runInCodeServer(folder);
  await require('@vscode/test-electron').runTests({
    vscodeExecutablePath: desktop,
    extensionDevelopmentPath: root,
    extensionTestsPath: SUITE,
    launchArgs: [folder, '--user-data-dir', scratchFolder(), '--extensions-dir', scratchFolder()],
  });
}

module.exports = { runHostSuite };
