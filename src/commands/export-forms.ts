import * as vscode from 'vscode';
import { type ExportForm, isXmlName, type Notation, type Traits } from '../core/host';
import { askForText, pickOne } from '../workbench/prompts';

/** The formats that the export commands offer, and the quick pick that asks for one. */

/** One item of the quick pick. A `Notation` exports the paths of a search's matches. `ending` is for the file name. */
export type FormChoice = vscode.QuickPickItem & { form: ExportForm | Notation | 'lines'; ending: string };

const choice = (label: string, description: string, form: FormChoice['form'], ending: string): FormChoice => ({
  label,
  description,
  form,
  ending,
});

const DATA_XML = [
  choice('XML', 'readable: keys become elements', { format: 'xml' }, 'xml'),
  choice(
    'XML, repeated elements',
    'entries are named after their array, under a root that you name',
    { format: 'xml', repeat: true },
    'xml',
  ),
  choice('XML, W3C form', 'lossless, as XPath 3.1 json-to-xml', { format: 'xml-w3c' }, 'xml'),
];
const OWN_XML = [
  choice('XML', 'payloads as Base64', { format: 'xml' }, 'xml'),
  choice('XML, hexadecimal', 'payloads as hex digits', { format: 'xml', payloads: 'hex' }, 'xml'),
];
const FOR_EXCEL = choice(
  'CSV for Excel',
  'flat, with a byte-order mark',
  { format: 'csv', flatten: true, bom: true },
  'csv',
);
const JSON_LINES = choice('JSON Lines', 'one line for each record', { format: 'jsonl' }, 'export.jsonl');
const OTHERS = [
  FOR_EXCEL,
  choice('CSV, flat', 'nested members get columns such as user.name', { format: 'csv', flatten: true }, 'csv'),
  choice('CSV', 'nested values stay JSON', { format: 'csv' }, 'csv'),
  choice('JSON', 'pretty', { format: 'json' }, 'export.json'),
  choice('JSON, compact', 'without white space', { format: 'json', style: 'compact' }, 'export.json'),
  choice('JSON, ASCII', 'every other character escaped', { format: 'json', style: 'ascii' }, 'export.json'),
  JSON_LINES,
];
const TEXT = choice('Indented text', 'one line for each node', { format: 'text' }, 'txt');

export const ORIGINAL_LINES = choice(
  'Original lines',
  'as they are in the logs, with their traces',
  'lines',
  'export.log',
);

export const PATH_FORMS = [
  choice('Paths', 'JSONPath of each match, one on each line', 'jsonpath', 'txt'),
  choice('Pointers', 'JSON Pointer of each match, one on each line', 'pointer', 'txt'),
];

/** The formats for a table. None flattens, since a table has its own columns. */
export const TABLE_FORMS = [
  { ...FOR_EXCEL, description: 'with a byte-order mark' },
  choice('CSV', 'one line for each row', { format: 'csv' }, 'csv'),
  choice('JSON', 'a flat object for each row', { format: 'json' }, 'export.json'),
  { ...JSON_LINES, description: 'a flat object on each line' },
];

export function xmlForms({ isData }: Traits): FormChoice[] {
  return isData ? DATA_XML : OWN_XML;
}

export function allForms(traits: Traits): FormChoice[] {
  return [...OTHERS, ...xmlForms(traits), TEXT];
}

/** Asks for a format, and for the root element's name if the format needs one. */
export async function pickForm(title: string, choices: FormChoice[]): Promise<FormChoice | undefined> {
  const picked = await pickOne(choices, { title, placeHolder: 'Format' });
  if (!picked || typeof picked.form === 'string' || !picked.form.repeat) return picked;
  const rootName = await askForText({
    title: 'Name of the Root Element',
    value: 'root',
    validateInput: (name) =>
      isXmlName(name) ? undefined : 'An element’s name begins with a letter, and has no spaces or signs but . - and _.',
  });
  return rootName === undefined ? undefined : { ...picked, form: { ...picked.form, rootName } };
}
