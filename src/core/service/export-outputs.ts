import { Derivation } from '../bytes/derivation';
import type { ExportOutcome } from '../features/export/feature';
import type { ExportForm } from '../features/export/form';
import type { JqProgram } from '../features/jq/run/request';
import { DocumentClient, type TaskOptions } from './client';

/** Exports the outputs of a jq program as the entries of an array: they become a derived document, and that is exported. */
export async function exportOutputs(
  source: DocumentClient,
  program: JqProgram,
  form: ExportForm,
  file: string,
  { signal, onProgress }: TaskOptions,
): Promise<ExportOutcome> {
  const half = (done: number): TaskOptions => ({
    signal,
    onProgress: (fraction) => onProgress?.((done + fraction) / 2),
  });
  await source.file.checkExportTarget(file);
  const derivation = await Derivation.make(async ({ content }) => ({
    ...(await source.featuresFor(half(0)).jq.write(program, content)),
    areRecords: true,
  }));
  const outputs = new DocumentClient();
  try {
    await outputs.file.open(derivation.input, { encoding: 'utf8' });
    const outcome = await outputs.featuresFor(half(1)).export.write({ query: '$[*]' }, form, file);
    return { ...outcome, warnings: [...derivation.produced.warnings, ...outcome.warnings] };
  } finally {
    await outputs.close();
    derivation.close();
  }
}
