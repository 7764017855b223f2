import { type Details, detailsOf, type LocatedProblem, locateProblems } from '../document/details';
import type { Target } from '../document/model';
import {
  nodeAtPosition,
  type OutlineEntry,
  outlineOf,
  spansOf,
  type SymbolEntry,
  symbolsOf,
  type TextSpan,
} from '../document/outline';
import type { Entry } from '../edit/edit';
import { outermost } from '../edit/editor';
import { leafText, sourceText, valueText } from '../export/value-text';
import { embeddedJson, inspect, type Inspection, type InspectMode } from '../inspect/inspect';
import { MAX_TEXT_BYTES } from '../limits';
import { namespaceOf, ownNamespace, qualifiedName } from '../nlf/names';
import { resolvePath } from '../paths/resolve';
import type { Notation } from '../paths/notations';
import { displayPath, pathOf } from '../paths/write';
import { completeKeys } from '../search/completion';
import type { TextPosition } from '../text/positions';
import { type Address, isContainer, Kind, KIND_NAMES, type KindName, NO_NODE, type Problem } from '../tree/kind';
import { addressOf, labelOf } from '../tree/relatives';
import { checkTextSize } from '../tree/tree';
import type { Session } from './session';

export interface NodeInfo {
  /** The key, index or identifier. */
  label: string;
  kind: KindName;
  childCount: number;
  /** A string's value, or a number or literal as the file spells it. Absent above the limit for text. */
  text?: string;
  /** For an NLF chunk or list. */
  chunk?: { name: string; namespace: string; ownNamespace: string; headerSize: number; size: number };
}

/** Calls that look at nodes. */
export class Reading {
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

  /** It waits for the index only where the node is not reached yet, so a count may still rise. */
  async node(address: Address): Promise<NodeInfo | undefined> {
    if (this.model.find(address) === NO_NODE) await this.model.whenIndexed();
    const node = this.model.find(address);
    if (node === NO_NODE) return undefined;
    const { tree } = this.model;
    const kind = tree.kind(node);
    const info: NodeInfo = { label: labelOf(tree, node), kind: KIND_NAMES[kind], childCount: tree.childCount(node) };
    const { start, end } = tree.value(node);
    if (kind === Kind.Chunk || kind === Kind.List || kind === Kind.Attributes) {
      const names = {
        name: qualifiedName(tree, node),
        namespace: namespaceOf(tree, node),
        ownNamespace: ownNamespace(tree, node),
      };
      info.chunk = { ...names, headerSize: start - tree.start(node), size: end - start };
    } else if (!isContainer(kind) && end - start <= MAX_TEXT_BYTES) {
      info.text = leafText(tree, node);
    }
    return info;
  }

  async pathOf(target: Target, notation: Notation | 'display'): Promise<string> {
    if (this.model.find(target) === NO_NODE) await this.model.whenIndexed();
    const node = this.model.require(target);
    return notation === 'display' ? displayPath(this.model.tree, node) : pathOf(this.model.tree, node, notation);
  }

  async resolvePath(path: string): Promise<{ address: Address; missing?: string }> {
    await this.model.whenIndexed();
    this.model.require([]);
    const { node, missing } = resolvePath(this.model.tree, path);
    return { address: addressOf(this.model.tree, node), missing };
  }

  label(target: Target): string {
    return labelOf(this.model.tree, this.model.require(target));
  }

  async valueText(target: Target): Promise<string> {
    const node = await this.model.settled(target);
    return valueText(this.model.tree, node);
  }

  /** Nodes as JSON text, leaving out those that lie inside another. */
  async entries(targets: Target[]): Promise<Entry[]> {
    const nodes = await Promise.all(targets.map((target) => this.model.settled(target)));
    const { tree } = this.model;
    const outer = outermost(tree, nodes);
    checkTextSize(outer.reduce((total, node) => total + tree.end(node) - tree.start(node), 0));
    return outer.map((node) => ({ key: tree.key(node), json: sourceText(tree, node) }));
  }

  details(target: Target): Details | undefined {
    const node = this.model.find(target);
    return node === NO_NODE ? undefined : detailsOf(this.model, node);
  }

  inspect(target: Target, mode: InspectMode | undefined, page: number): Inspection {
    return inspect(this.model.tree, this.model.require(target), mode, page);
  }

  async embeddedJson(target: Target): Promise<Uint8Array> {
    const node = await this.model.settled(target);
    return embeddedJson(this.model.tree, node);
  }

  completeKeys(queryStart: string): string[] {
    return completeKeys(this.model.tree, queryStart);
  }

  childCount(address: Address): number {
    const node = this.model.find(address);
    return node === NO_NODE ? 0 : this.model.tree.childCount(node);
  }

  outline(parent: Address, from: number, count: number): OutlineEntry[] {
    const node = this.model.find(parent);
    return node === NO_NODE ? [] : outlineOf(this.model.tree, node, from, count);
  }

  async symbols(limit: number): Promise<SymbolEntry[]> {
    await this.model.whenIndexed();
    return symbolsOf(this.model.tree, limit);
  }

  async addressAt(position: TextPosition): Promise<Address | undefined> {
    await this.model.whenIndexed();
    const node = nodeAtPosition(this.model.tree, position);
    return node === NO_NODE ? undefined : addressOf(this.model.tree, node);
  }

  async spanOf(target: Target): Promise<TextSpan> {
    const node = await this.model.settled(target);
    return spansOf(this.model.tree, [node])[0];
  }
}
