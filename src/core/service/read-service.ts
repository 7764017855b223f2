import { Failure } from '../basics/failure';
import { checkTextSize, MAX_TEXT_BYTES } from '../basics/limits';
import { formatCount } from '../basics/wording';
import { type LocatedProblem, locateProblems } from '../document/located-problems';
import type { CopiedEntry } from '../tree/edit/edit';
import { outermost } from '../tree/edit/shared-steps';
import {
  type Address,
  isContainer,
  Kind,
  KIND_NAMES,
  type KindName,
  NO_NODE,
  type Node,
  type Problem,
  type Target,
} from '../tree/kind';
import type { Notation } from '../tree/paths/notations';
import { resolvePath } from '../tree/paths/resolve';
import { displayPath, jqPathInRecord, pathOf } from '../tree/paths/write';
import { lineAt, lineStart } from '../tree/positions';
import { problemsWithin } from '../tree/problems';
import { addressOf, labelOf } from '../tree/relatives';
import { leafText, sourceText, tooLongFor, valueText } from '../tree/values/value-text';
import type { Session } from './session';

export interface NodeInfo {
  /** The key, index or identifier. */
  label: string;
  kind: KindName;
  childCount: number;
  /** A string's value, or a number or literal as the file spells it. Absent above the limit for text. */
  text?: string;
  /** In place of a `text` that is too long: a sentence that names the limit. */
  textOmitted?: string;
  /** For an NLF chunk or list. */
  chunk?: { name: string; namespace: string; ownNamespace: string; headerSize: number; size: number };
}

/** The calls behind `client.read`: nodes, paths, values and problems. None of them changes the document. */
export class ReadService {
  constructor(private readonly session: Session) {}

  private get model(): Session['model'] {
    return this.session.model;
  }

  whenIndexed(): Promise<void> {
    return this.model.whenIndexed();
  }

  async problems(): Promise<Problem[]> {
    await this.model.whenIndexed();
    return this.model.problems().map(({ severity, code, message, offset }) => ({
      severity,
      code,
      message,
      offset: this.model.fileOffset(offset),
    }));
  }

  /** The problems found so far. */
  locatedProblems(): LocatedProblem[] {
    return locateProblems(this.model, this.model.problems());
  }

  /** Waits for the index only if it has not reached the node yet, so `childCount` may still rise. */
  async node(address: Address): Promise<NodeInfo | undefined> {
    if (this.model.find(address) === NO_NODE) await this.model.whenIndexed();
    const node = this.model.find(address);
    if (node === NO_NODE) return undefined;
    const { tree } = this.model;
    const kind = tree.kind(node);
    const info: NodeInfo = { label: labelOf(tree, node), kind: KIND_NAMES[kind], childCount: tree.childCount(node) };
    const { start, end } = tree.value(node);
    const described = tree.format.describe?.(tree, node);
    if (described) return { ...info, ...described };
    if (isContainer(kind)) return info;
    if (end - start <= MAX_TEXT_BYTES) info.text = leafText(tree, node);
    else info.textOmitted = `${tooLongFor('the text of a node', end - start)} Export it with exportTo.`;
    return info;
  }

  async pathOf(target: Target, notation: Notation | 'display' | 'jq-in-record'): Promise<string> {
    if (this.model.find(target) === NO_NODE) await this.model.whenIndexed();
    const node = this.model.require(target);
    if (notation === 'jq-in-record')
      return jqPathInRecord(this.model.tree, node) ?? pathOf(this.model.tree, node, 'jq');
    return notation === 'display' ? displayPath(this.model.tree, node) : pathOf(this.model.tree, node, notation);
  }

  async resolvePath(path: string): Promise<{ address: Address; missing?: string }> {
    await this.model.whenIndexed();
    this.model.require([]);
    const { node, missing } = resolvePath(this.model.tree, path);
    return { address: addressOf(this.model.tree, node), missing };
  }

  /** The node whose key or value begins at an offset. */
  async addressAtOffset(offset: number): Promise<Address> {
    await this.model.whenIndexed();
    this.model.require([]);
    return addressOf(this.model.tree, Math.max(this.model.tree.root, this.model.tree.nodeFrom(offset)));
  }

  /** The record that begins on a line, from 0, or that the line is part of. In a file that is one array, that is an entry. */
  async addressAtLine(line: number): Promise<Address> {
    await this.model.whenIndexed();
    this.model.require([]);
    const { tree } = this.model;
    if (line > lineAt(tree, tree.bytes.size))
      throw new Failure(`This tree does not have line ${formatCount(line + 1)} yet. Try again in a moment.`);
    const before = Math.max(tree.root, tree.nodeFrom(lineStart(tree, line)));
    const isOnLine = (node: Node): boolean =>
      node > tree.root && node < tree.nodeCount && lineAt(tree, tree.start(node)) === line;
    const address = addressOf(tree, [before, before + 1].find(isOnLine) ?? before);
    return tree.root === 0 || tree.kind(tree.root) === Kind.Array ? address.slice(0, 1) : [];
  }

  label(target: Target): string {
    return labelOf(this.model.tree, this.model.require(target));
  }

  async valueText(target: Target): Promise<string> {
    const node = await this.model.settled(target);
    return valueText(this.model.tree, node);
  }

  async source(target: Target): Promise<string> {
    const node = await this.model.settled(target);
    return sourceText(this.model.tree, node);
  }

  /** Nodes as JSON text, leaving out those that lie inside another. */
  async entries(targets: Target[]): Promise<CopiedEntry[]> {
    const nodes = await Promise.all(targets.map((target) => this.model.settled(target)));
    const { tree } = this.model;
    const outer = outermost(tree, nodes);
    checkTextSize(outer.reduce((total, node) => total + tree.end(node) - tree.start(node), 0));
    return outer.map((node) => ({ key: tree.key(node), json: sourceText(tree, node) }));
  }

  hasProblems(targets: Target[]): boolean {
    const { tree } = this.model;
    return targets.some((target) => {
      const node = this.model.require(target);
      return (['error', 'warning'] as const).some(
        (severity) => !problemsWithin(tree, node, tree.after(node), severity).next().done,
      );
    });
  }

  childCount(address: Address): number {
    const node = this.model.find(address);
    return node === NO_NODE ? 0 : this.model.tree.childCount(node);
  }
}
