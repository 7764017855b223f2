import { Failure, hasCode } from '../../basics/failure';
import { MAX_SPLICES } from '../../basics/limits';
import { messageOf } from '../../basics/wording';
import type { Splice } from '../../bytes/pieces';
import type { TextChange, TextPart } from '../../tree/edit/edit';
import { checkSpliceCount } from '../../tree/edit/rules';
import { editorOf } from '../../tree/format';
import type { Node } from '../../tree/kind';
import type { JobContext } from '../feature';
import { scanAlone } from '../scan';
import { patternOf } from './pattern';
import type { TextSearch } from './request';
import { runSearch } from './search';

export interface Replacement {
  search: TextSearch;
  from: Node;
  /** With a regular expression, `$1`, `$<name>`, `$&`, `$$`, `\n` and `\t` have their usual meanings. */
  text: string;
  /** Replaces in this node only. */
  only?: Node;
}

export interface ReplacePlan {
  splices: Splice[];
  replaced: number;
  /** Keys and values left as they were, and the reason for the first of them. */
  skipped: number;
  reason?: string;
}

function expand(template: string, match: RegExpExecArray): string {
  return template.replace(
    /\$(?:(\d\d?)|<([^>]*)>|([&$]))|\\([nt\\])/g,
    (all, group?: string, name?: string, sign?: string, letter?: string) => {
      if (letter) return letter === 'n' ? '\n' : letter === 't' ? '\t' : letter;
      if (sign) return sign === '&' ? match[0] : '$';
      if (name !== undefined) return match.groups?.[name] ?? '';
      if (Number(group) < match.length) return match[Number(group)] ?? '';
      return group?.length === 2 && Number(group[0]) < match.length ? (match[Number(group[0])] ?? '') + group[1] : all;
    },
  );
}

export function planReplacement({ tree, guard }: JobContext, { search, from, text, only }: Replacement): ReplacePlan {
  const { within = 'all' } = search;
  if (!['all', 'keys', 'values', 'payloads'].includes(within))
    throw new Failure('Replace works in keys, values and payloads as text.');
  const pattern = patternOf(search);
  const retexter = editorOf(tree).retexter(tree);
  const plan: ReplacePlan = { splices: [], replaced: 0, skipped: 0 };
  const replaceIn = (node: Node, part: TextPart): void => {
    try {
      const old = part === 'key' ? (tree.key(node) ?? '') : tree.text(node);
      const changes: TextChange[] = [];
      guard(() => {
        for (const match of old.matchAll(pattern)) {
          changes.push({
            start: match.index,
            length: match[0].length,
            text: search.regex ? expand(text, match) : text,
          });
          if (changes.length > MAX_SPLICES) break;
        }
      });
      if (plan.replaced + changes.length <= MAX_SPLICES) retexter.change(node, part, old, changes);
      plan.replaced += changes.length;
    } catch (error) {
      if (!hasCode(error, 'refused') && !hasCode(error, 'key-exists')) throw error;
      plan.skipped++;
      plan.reason ??= messageOf(error);
    }
  };
  const request = only === undefined ? { ...search, order: undefined } : { ...search, scope: 'node' as const };
  // The changes are collected in one thread.
  runSearch(
    { tree, guard, scan: scanAlone },
    { request: { mode: 'text', ...request }, from: only ?? from },
    (node, keyHit, valueHit) => {
      if (keyHit) replaceIn(node, 'key');
      if (valueHit) replaceIn(node, 'value');
      checkSpliceCount(plan.replaced);
    },
  );
  return { ...plan, splices: retexter.finish() };
}
