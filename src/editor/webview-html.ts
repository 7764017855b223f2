import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import type * as vscode from 'vscode';

/**
 * The script, styles and font are part of the HTML, so a webview requests nothing. In older versions of VS Code, a request that
 * is under way when its tab closes keeps the next webview blank for 30 seconds.
 */
let bundle: { script: string; styles: string } | undefined;

const readBundled = (name: string): string =>
  fs.readFileSync(path.join(__dirname, name), 'utf8').replace(/\n\/[/*]# sourceMappingURL=.*\n$/, '');

/** Sets a webview's HTML. Its security policy allows our one script and our styles, and no resource from anywhere. */
export function loadWebviewHtml(webview: vscode.Webview): void {
  bundle ??= { script: readBundled('webview.js'), styles: readBundled('webview.css') };
  const nonce = randomBytes(16).toString('base64');
  const policy = [
    `default-src 'none'`,
    `script-src 'nonce-${nonce}'`,
    `style-src 'nonce-${nonce}'`,
    `font-src data:`,
    `img-src data:`,
    `base-uri 'none'`,
    `form-action 'none'`,
  ];
  webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [] };
  webview.html = `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Nested Tree</title>
    <style nonce="${nonce}">${bundle.styles}</style>
  </head>
  <body><script nonce="${nonce}">${bundle.script}
//# sourceURL=dist/webview.js
</script></body>
</html>`;
}
