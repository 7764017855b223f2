/** Recognizes gzip and Zstandard by a file's first bytes, whatever the file is called. */

export type Compression = 'gzip' | 'Zstandard';

export const SIGNATURE_BYTES = 4;

export function compressionOf(head: Buffer): Compression | undefined {
  const hex = head.toString('hex', 0, SIGNATURE_BYTES);
  // Zstandard may begin with a frame that is only to be skipped.
  return hex.startsWith('1f8b08') ? 'gzip' : /^(28b52ffd|5.2a4d18)/.test(hex) ? 'Zstandard' : undefined;
}

/** The file name without its compression endings: `a.json.gz` gives `a.json`. */
export function unpackedName(name: string): string {
  return name.replace(/(\.(gz|gzip|zst|zstd))+$/i, '');
}
