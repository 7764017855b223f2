import * as vscode from 'vscode';

/** Registers a file system whose files are computed on demand and cannot be written. */
export function registerReadOnlyFiles(
  scheme: string,
  readFile: (uri: vscode.Uri) => Promise<Uint8Array>,
  onDidChangeFile = new vscode.EventEmitter<vscode.FileChangeEvent[]>().event,
): vscode.Disposable {
  const refuse = (uri: vscode.Uri): never => {
    throw vscode.FileSystemError.NoPermissions(uri);
  };
  const provider: vscode.FileSystemProvider = {
    onDidChangeFile,
    watch: () => vscode.Disposable.from(),
    // VS Code does not read a file again while its time and size stay the same.
    stat: () => ({ type: vscode.FileType.File, ctime: 0, mtime: Date.now(), size: 0 }),
    readDirectory: () => [],
    readFile,
    createDirectory: refuse,
    writeFile: refuse,
    delete: refuse,
    rename: refuse,
  };
  return vscode.workspace.registerFileSystemProvider(scheme, provider, { isReadonly: true });
}
