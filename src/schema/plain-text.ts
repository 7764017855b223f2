/** Converts the Markdown and the snippets of VS Code's language services to plain text for the webview. */

/** Markdown as text. A link keeps its words, and code keeps its backticks. */
export function markdownToText(markdown: string): string {
  return markdown
    .replace(/^```.*\n?/gm, '')
    .replace(/(?<!\\)!?\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replace(/`#([\w.]+)#`/g, '`$1`')
    .replace(/(?<!\\)\*\*(.+?)\*\*/g, '$1')
    .replace(/`[^`\n]*`|\\([!-/:-@[-`{-~\n])|&(nbsp|lt|gt|amp);/g, (all, escaped?: string, entity?: string) =>
      entity ? ({ nbsp: ' ', lt: '<', gt: '>', amp: '&' }[entity] ?? all) : (escaped ?? all),
    )
    .replace(/\n{3,}/g, '\n\n');
}

/** What a snippet inserts if nothing is typed over its placeholders. */
export function snippetToText(snippet: string): string {
  let open = 0;
  return snippet.replace(/\\([$}\\])|\$\d+|\$\{\d+:?|\}/g, (token, escaped?: string) => {
    if (token.startsWith('${')) open++;
    if (token !== '}') return escaped ?? '';
    if (open === 0) return token;
    open--;
    return '';
  });
}
