import type { JsonStyle } from '../../bytes/json-writer';

/** The formats and options of an export. The API's `exportTo` takes these options, so their names are public. */

/** `payload` is the bytes of one NLF chunk. */
export const EXPORT_FORMATS = ['xml', 'xml-w3c', 'json', 'jsonl', 'csv', 'text', 'payload'] as const;

export interface ExportForm {
  format: (typeof EXPORT_FORMATS)[number];
  /** For `json`, where the default is `pretty`. */
  style?: JsonStyle;
  /** For NLF as `xml`. The default is `base64`. */
  payloads?: 'base64' | 'hex';
  /** For `csv`: the members of nested objects become columns such as `user.name`. */
  flatten?: boolean;
  /** For `csv`: a byte-order mark, which Excel needs to read UTF-8. */
  bom?: boolean;
  /** For `xml`: the name of the outermost element. The default is `root`. */
  rootName?: string;
  /** For `xml`: an array's entries are repeated elements that are named after its key. */
  repeat?: boolean;
}
