import { Failure, hasCode } from '../../basics/failure';
import { MAX_SPLICES } from '../../basics/limits';
import { formatCount, messageOf } from '../../basics/wording';
import type { Splice } from '../../bytes/splices';
import { writeSplice } from '../../bytes/splice-file';
import type { TextChange, TextPart } from '../../tree/edit/edit';
import { editorOf } from '../../tree/format';
import type { Node } from '../../tree/kind';
import type { JobContext } from '../feature';
import type { Narrowable, Result } from '../result/result';
import { eachIn } from '../result/each-row';
import { scanInOneThread } from '../scan';
import { patternOf } from './pattern';
import type { TextSearch } from './request';
import type { OnMatch } from './search';

/** The job behind Replace and Replace All. It runs the search again and plans a splice for each hit. */

export interface Replacement {
  search: TextSearch;
  from: Node;
  /** With a regular expression, `$1`, `$<name>`, `$&`, `$$`, `\n` and `\t` have their usual meanings. */
  text: string;
  /** Replaces in this node only. */
  only?: Node;
  /** Replaces in these rows only. */
  rows?: Narrowable;
}

export interface ReplacePlan {
  /** The splices from `Planner.finish`, which are not in the file. */
  late: Splice[];
  replaced: number;
  /** Keys and values left as they were, and the reason for the first of them. */
  skipped: number;
  reason?: string;
}

function expandTemplate(template: string, match: RegExpExecArray): string {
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

/** Writes the splices of a replacement to the file `descriptor`, and counts them. */
export function planReplacement(
  context: JobContext,
  { search, from, text, only, rows }: Replacement,
  descriptor: number,
): ReplacePlan {
  const { tree, guard } = context;
  const { within = 'all' } = search;
  if (!['all', 'keys', 'values', 'payloads'].includes(within))
    throw new Failure('Replace works in keys, values and payloads as text.');
  const pattern = patternOf(search);
  const plan: ReplacePlan = { late: [], replaced: 0, skipped: 0 };
  const changesIn = (old: string): TextChange[] => {
    const changes: TextChange[] = [];
    for (const match of old.matchAll(pattern)) {
      const change = {
        start: match.index,
        length: match[0].length,
        text: search.regex ? expandTemplate(text, match) : text,
      };
      if (changes.push(change) > MAX_SPLICES)
        throw new Failure(`One value has more than ${formatCount(MAX_SPLICES)} matches.`);
      plan.replaced++;
    }
    return changes;
  };
  context.write(descriptor, ({ output }) => {
    const planner = editorOf(tree).planner(tree, (splice) => writeSplice(output, splice));
    const replaceIn = (node: Node, part: TextPart): void => {
      const { replaced } = plan;
      try {
        const old = part === 'key' ? (tree.key(node) ?? '') : tree.text(node);
        planner.changeText(
          node,
          part,
          old,
          guard(() => changesIn(old)),
        );
      } catch (error) {
        if (!hasCode(error, 'refused') && !hasCode(error, 'key-exists')) throw error;
        plan.replaced = replaced;
        plan.skipped++;
        plan.reason ??= messageOf(error);
      }
    };
    const request = only === undefined ? { ...search, order: undefined } : { ...search, scope: 'node' as const };
    const searching = { request: { mode: 'text', ...request } as const, from: only ?? from };
    const matches: Result = rows ? { type: 'within', searching, rows } : { type: 'matches', searching };
    const found: Parameters<OnMatch>[] = [];
    const replace: OnMatch = (node, keyHit, valueHit) => {
      if (keyHit) replaceIn(node, 'key');
      if (valueHit) replaceIn(node, 'value');
    };
    // One thread plans the changes, in document order. Ancestors are found innermost first, so they are reversed.
    eachIn(
      { tree, guard, scan: scanInOneThread },
      matches,
      request.scope === 'ancestors' ? (...match) => found.unshift(match) : replace,
    );
    for (const match of found) replace(...match);
    plan.late = planner.finish();
  });
  return plan;
}
