export interface ReadOptions {
  /** Reads the text in this encoding, whatever it looks like. */
  encoding?: string;
  /** The guess for text that is no kind of Unicode. */
  fallbackEncoding?: string;
  /** For text that someone else has decoded, and will save in this encoding. */
  savedAs?: string;
  /** Sizes in bytes. Tests make them tiny, to put a boundary everywhere. */
  pageSize?: number;
  blockSize?: number;
  detachedBytes?: number;
  partSize?: number;
  /** After how long without work a large file is let go. Only Windows needs that, so elsewhere it is never. */
  releaseMs?: number;
  /** How much of the disk unpacking must leave free. */
  spareBytes?: number;
  /** False indexes with the plain scanner alone. */
  kernel?: boolean;
}
