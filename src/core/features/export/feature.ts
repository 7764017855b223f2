import { writeToEither, writeToString } from '../../bytes/output';
import type { Node, Target } from '../../tree/kind';
import type { Feature, JobContext } from '../feature';
import { type ExportForm, writeExport } from './export';
import { writeIndentedText } from './indented-text';

/** Without a descriptor it returns the text. */
function exportSubtree(
  { tree }: JobContext,
  root: Node,
  form: ExportForm,
  descriptor?: number,
): { text: string; warnings: string[] } {
  let warnings: string[] = [];
  const text = writeToEither(descriptor, (output) => {
    warnings = writeExport(tree, root, form, output);
  });
  return { text, warnings };
}

function list({ tree }: JobContext, maxLines: number): string {
  return writeToString((output) =>
    writeIndentedText(tree, tree.root, output, Math.min(tree.nodeCount, tree.root + maxLines)),
  );
}

export const exportFeature = {
  jobs: { exportSubtree, list },
  calls: {
    /** Without a file it returns the text. */
    async write(call, root: Target, form: ExportForm, file?: string) {
      await call.whenIndexed();
      return call.writeTo(file, (descriptor) => call.run(exportSubtree, call.require(root), form, descriptor));
    },

    async listing(call, maxLines: number) {
      await call.whenIndexed();
      call.require([]);
      return call.run(list, maxLines);
    },
  },
} satisfies Feature;
