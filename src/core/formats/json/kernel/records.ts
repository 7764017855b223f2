import { Kind } from '../../../tree/kind';
import { copyRows, type NodeTable } from '../../../tree/node-table';
import { Cell, type MemberPath, Order, type Records } from '../../../tree/records';
import { type Kernel, threadKernel } from './kernel';

const encoder = new TextEncoder();
const MOST_ENTRIES = 2 ** 30;

class KernelRecords implements Records {
  readonly rows: Int32Array;

  constructor(
    private readonly kernel: Kernel,
    private readonly count: number,
  ) {
    this.rows = new Int32Array(kernel.exports.memory.buffer, kernel.exports.RECORDS.value, count);
  }

  column(path: MemberPath): Int32Array {
    const { exports } = this.kernel;
    const column = new Int32Array(exports.memory.buffer, exports.COLUMN.value, this.count);
    exports.resetColumn();
    for (const step of path) {
      const operand = typeof step === 'string' ? this.load(step) : Math.min(step, MOST_ENTRIES);
      if (operand < 0) return column.fill(Cell.Unsure);
      exports.descend(typeof step === 'string' ? Kind.Object : Kind.Array, operand);
    }
    return column;
  }

  compare(path: MemberPath, { kind, text }: { kind: Kind; text: string }): Uint8Array {
    const { exports } = this.kernel;
    const orders = this.kernel.bytesAt(exports.ORDERS.value, this.count);
    this.column(path);
    // Only a short number without an exponent is known by its double.
    const length = kind === Kind.Number && /e/i.test(text) ? MOST_ENTRIES : this.load(text);
    if (length < 0) return orders.fill(Order.Unsure);
    exports.compare(kind, length, Number(text));
    return orders;
  }

  /** Makes some text the operand, and returns its length in bytes, or -1 if it cannot be one. */
  private load(text: string): number {
    const { exports } = this.kernel;
    const operand = this.kernel.bytesAt(exports.OPERAND.value, exports.OPERAND_CAPACITY.value);
    const { read, written } = encoder.encodeInto(text, operand);
    return read < text.length || /\p{Cs}/u.test(text) ? -1 : written;
  }
}

export function recordsOf(table: NodeTable, row: number, endRow: number): Records | undefined {
  const kernel = table.raw.length > 0 ? threadKernel() : undefined;
  if (!kernel) return undefined;
  if (kernel.holding !== table.raw) {
    kernel.take(table.raw);
    copyRows(table, kernel.rows, table.count);
    kernel.holding = table.raw;
  }
  return new KernelRecords(kernel, kernel.exports.gather(row, Math.min(endRow, table.count), table.offset));
}
