import type { Compression } from './compression';
import type { Decompressor } from './decompressor';
import { gunzip } from './gzip';
import { unzstd } from './zstd';

export const DECOMPRESSORS: Record<Compression, Decompressor> = { gzip: gunzip, Zstandard: unzstd };
