/** The NLF functions that the extension host needs in order to create a file, before any document is open. */

export { identifier as checkIdentifier, newFile } from './encode';
