import { writeToString } from '../../bytes/output';
import type { Node, Target } from '../../tree/kind';
import type { Call, Feature, JobContext } from '../feature';
import { type Column, Columns } from '../table/columns';
import { type CsvLayout, surveyCsv } from './csv';
import { type ExportForm, writeExport } from './export';
import { writeIndentedText } from './indented-text';

/** Without a descriptor it returns the text. */
function exportSubtree(
  { write }: JobContext,
  root: Node,
  form: ExportForm,
  layout: CsvLayout | undefined,
  descriptor?: number,
): { text: string; warnings: string[] } {
  let warnings: string[] = [];
  const text = write(descriptor, (writing) => {
    warnings = writeExport(writing, root, form, layout);
  });
  return { text, warnings };
}

function list({ tree }: JobContext, maxLines: number): string {
  return writeToString((output) =>
    writeIndentedText(tree, tree.root, output, Math.min(tree.nodeCount, tree.root + maxLines)),
  );
}

async function layOutCsv(call: Call, root: Node): Promise<CsvLayout> {
  const columns = new Columns(false);
  const named = await call.gather((met: Column[]) => met.forEach((column) => columns.add(column)), surveyCsv, root);
  return { named, columns: columns.grouped };
}

export const exportFeature = {
  jobs: { exportSubtree, surveyCsv, list },
  calls: {
    /** Without a file it returns the text. */
    async write(call, root: Target, form: ExportForm, file?: string) {
      await call.whenIndexed();
      const node = call.require(root);
      const layout = form.format === 'csv' ? await layOutCsv(call, node) : undefined;
      return call.writeTo(file, (descriptor) => call.run(exportSubtree, node, form, layout, descriptor));
    },

    async listing(call, maxLines: number) {
      await call.whenIndexed();
      call.require([]);
      return call.run(list, maxLines);
    },
  },
} satisfies Feature;
