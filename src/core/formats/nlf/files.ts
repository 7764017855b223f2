/** What the extension needs of the format before any document is open. */

export { identifier as checkIdentifier, newFile } from './encode';
