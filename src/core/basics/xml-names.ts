const START =
  String.raw`A-Z_a-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d\u2070-\u218f` +
  String.raw`\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\u{10000}-\u{effff}`;
const REST = String.raw`\u0300-\u036f${START}\-.0-9\u00b7\u203f-\u2040`;

const NAME = new RegExp(`^[${START}][${REST}]*$`, 'u');
const FIRST_MISFIT = new RegExp(`^[^${START}]|[^${REST}]`, 'u');
const MISFITS = new RegExp(`^[^${START}]|[^${REST}]|_(?=x[\\dA-F]{4})`, 'gu');

/** A name of XML 1.0, fifth edition, without a colon. */
export function isXmlName(text: string): boolean {
  return NAME.test(text);
}

/** Why text is no such name. */
export function xmlNameFault(text: string): string | undefined {
  if (text === '') return 'it is empty';
  const misfit = FIRST_MISFIT.exec(text);
  return misfit ? `it cannot ${misfit.index === 0 ? 'begin with' : 'contain'} ${JSON.stringify(misfit[0])}` : undefined;
}

/** Makes a name of any text by writing each character that cannot stay as `_xHHHH_`, as SQL/XML and .NET do. */
export function toXmlName(text: string): string {
  if (text === '') return '_x_';
  return text.replace(MISFITS, (misfit) => `_x${misfit.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}_`);
}
