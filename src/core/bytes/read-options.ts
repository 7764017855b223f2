/** How a document's file is opened and decoded. Apart from the encodings, these options exist mainly for tests. */
export interface ReadOptions {
  /** Reads the text in this encoding, whatever it looks like. */
  encoding?: string;
  /** The encoding to assume for text that is not Unicode. */
  fallbackEncoding?: string;
  /** For text that the caller, such as VS Code, has already decoded and will save in this encoding. */
  savedAs?: string;
  /** The records are the entries of logs, as `features/logs` writes them. */
  holdsEntries?: boolean;
  /** Sizes in bytes. Tests make them tiny, to put a boundary everywhere. */
  pageSize?: number;
  blockSize?: number;
  detachedBytes?: number;
  partSize?: number;
  /**
   * The idle time after which a large file's descriptor is closed. Only Windows needs that; elsewhere it stays open.
   */
  releaseMs?: number;
  /** How much of the disk unpacking must leave free. */
  spareBytes?: number;
  /** False indexes with the plain scanner alone. */
  kernel?: boolean;
}
