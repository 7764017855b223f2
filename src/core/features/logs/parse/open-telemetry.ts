import type { RecordScanner } from './record-scanner';

/** Takes apart a batch in OpenTelemetry's JSON (OTLP), which has many records on one line, grouped by resource and scope. */

type Part = [start: number, end: number];

export const OTLP_START = /^\{\s*"resourceLogs"\s*:/;

/** Each record of a valid batch as JSON, with the members of the groups around it, and the name of its service. */
export function recordsOfBatch(json: string, scanner: RecordScanner): { json: string; service: string | undefined }[] {
  const bytes = Buffer.from(`${json}\n`);
  const textOf = ([start, end]: Part): string => bytes.toString('utf8', start, end);
  /** The objects in the array `key` of an object, and its other members as text. */
  const split = ([start]: Part, key: string): { children: Part[]; others: string[] } => {
    const parts = scanner.partsOf(bytes, start);
    const children: Part[] = [];
    const others: string[] = [];
    for (let index = 0; index < parts.length; index += 2) {
      const [name, value] = [textOf(parts[index]), parts[index + 1]];
      const entries = name === `"${key}"` && bytes[value[0]] === 0x5b ? scanner.partsOf(bytes, value[0]) : undefined;
      if (entries?.every(([first]) => bytes[first] === 0x7b)) for (const entry of entries) children.push(entry);
      else others.push(`${name}:${textOf(value)}`);
    }
    return { children, others };
  };
  const batch = split([0, bytes.length], 'resourceLogs');
  return batch.children.flatMap((resourcePart) => {
    const resource = split(resourcePart, 'scopeLogs');
    const service = /"service\.name"\s*,\s*"value"\s*:\s*\{\s*"stringValue"\s*:\s*"([^"\\]+)"/.exec(
      resource.others.join(),
    )?.[1];
    return resource.children.flatMap((scopePart) => {
      const scope = split(scopePart, 'logRecords');
      return scope.children.map((record) => {
        const members = [...split(record, '').others, ...scope.others, ...resource.others, ...batch.others];
        return { json: `{${members.join(',')}}`, service };
      });
    });
  });
}
