const { chromium } = require('playwright-core');
const { findOnPath } = require('../../scripts/run');

/** CHROMIUM names a browser. Else one on PATH serves, or the Linux build that comes inside an npm package. */
async function launchBrowser() {
  const found = process.env.CHROMIUM ?? findOnPath('chromium', 'chromium-browser', 'google-chrome');
  const packaged = async () => (await import('@sparticuz/chromium')).default.executablePath();
  const isPackaged = process.platform === 'linux' && process.arch === 'x64';
  return chromium.launch({
    ...(found || isPackaged ? { executablePath: found ?? (await packaged()) } : { channel: 'chrome' }),
    args: ['--disable-background-networking', '--disable-component-update', '--disable-quic', '--disable-gpu'],
  });
}

module.exports = { launchBrowser };
