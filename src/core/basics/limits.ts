import { Failure } from './failure';
import { formatSize } from './wording';

/** The limits that users can meet. docs/formats.md lists them. */

const MIB = 2 ** 20;

export const MAX_DEPTH = 10_000;
export const MAX_PROBLEMS = 1_000;
export const MAX_ATTRIBUTES = 100_000;
/** How much of a log line is examined to tell its record from the surrounding text. */
export const WHOLE_LINE_BYTES = MIB / 4;
/** The longest text that is built as one string: for the clipboard, a comparison or the API. */
export const MAX_TEXT_BYTES = 64 * MIB;
/** Matches past this number are counted and exported, but cannot be stepped through. */
export const MAX_KEPT_MATCHES = 1_000_000;
/** How long a regular expression may work on one piece of text. */
export const REGEX_TIMEOUT_MS = 3_000;
/** The most columns in a table, which is as many as a spreadsheet has. */
export const MAX_COLUMNS = 16_384;
/**
 * The most splices that one edit holds in memory, such as the members that a sort moves. A bulk edit with more is
 * written to a spool instead.
 */
export const MAX_SPLICES = 1_000_000;
/** Bytes that one edit may bring in. They are held in memory until the document closes. */
export const MAX_ADDED_BYTES = 256 * MIB;
/** Unsaved edits that have spooled more than this get no backup. */
export const MAX_BACKED_UP_SPOOL_BYTES = 256 * MIB;
/** The most cells that one paste or deletion in a table may change. */
export const MAX_EDITED_CELLS = 100_000;
/** The longest value that is edited in its row. */
export const MAX_DRAFT_BYTES = MIB;
/** A file up to this size is read into memory, so that no change on disk can disturb its view or cost its edits. */
export const MAX_IN_MEMORY_BYTES = 16 * MIB;
/** An unfinished last line that has not grown for this long is shown as it is: its writer has most likely died. */
export const UNFINISHED_LINE_TIMEOUT_MS = 5_000;
/** The most layers of compression, one inside another, that are unpacked. */
export const MAX_ARCHIVE_LAYERS = 4;
/** Unpacking stops when the disk has only this much left, or half of what it had if that is less. */
export const SPARE_DISK_BYTES = 2048 * MIB;
/** Past this many distinct values, or this much of their text, counts keep only the frequent ones. */
export const MAX_COUNTED_VALUES = 500_000;
export const MAX_COUNTED_CHARACTERS = 32 * MIB;
export const MAX_SCHEMA_BYTES = 16 * MIB;
export const MAX_SCHEMA_DEPTH = 500;
export const MAX_SCHEMA_RULES = 100_000;
/** How deep subschemas may nest while a value and its descendants are checked. A thread's stack must hold them all. */
export const MAX_SCHEMA_NESTING = 50_000;
export const MAX_UNIQUE_ENTRIES = 10_000_000;
/** In an object with more nodes than this, a schema applies to every member with a repeated key, not just the last. */
export const MAX_REPEATED_KEY_CHECK_NODES = 2_000;
export const MAX_LISTED_DIFFERENCES = 10_000;
/** The most warnings that one export reports. */
export const MAX_WARNINGS = 100;
export const MAX_SELECTED = 10_000;
/** A script has no idle moments, so its first patch of a file up to this size waits until the file has been hashed. */
export const PROMPTLY_HASHED_BYTES = 256 * MIB;

/** The most files that are read as one, and how many levels of subfolders are searched for them. */
export const MAX_COMBINED_FILES = 5_000;
export const MAX_FOLDER_DEPTH = 3;
/** A longer entry of a log is shown in pieces, and a longer trace goes on in the next entry. The first is a power of two. */
export const MAX_LOG_ENTRY_BYTES = 32 * MIB;
export const MAX_TRACE_LINES = 10_000;
/** At how many places one look at growing logs puts entries before others. Further entries go to the end. */
export const MAX_LATE_ENTRIES = 20_000;

/** Throws if this many bytes are too many to build as one string. */
export function checkTextSize(bytes: number): void {
  if (bytes <= MAX_TEXT_BYTES) return;
  throw new Failure(
    `This is ${formatSize(bytes)} of text, and the limit is ${formatSize(MAX_TEXT_BYTES)}. Export it to a file instead.`,
  );
}

/** Throws if this many bytes are too many for one edit to add. */
export function checkAddedSize(bytes: number): void {
  if (bytes <= MAX_ADDED_BYTES) return;
  throw new Failure(
    `This would add ${formatSize(bytes)}, and the limit for one edit is ${formatSize(MAX_ADDED_BYTES)}.`,
  );
}

/** The largest values that a jq program can build. Beyond them the JavaScript engine would end the whole process. */
export const MAX_JQ_ENTRIES = 2 ** 25;
export const MAX_JQ_MEMBERS = 2 ** 23;
export const MAX_JQ_STRING_LENGTH = 2 ** 28;
