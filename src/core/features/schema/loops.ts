import { oneLine } from '../../basics/wording';
import { BrokenKeyword, type SchemaReport } from './report';
import { type SchemaRule, unknownRule } from './rule';

/** A rule that reaches itself without going into a child would be applied for ever. Reports and cuts each such loop. */
export function cutLoops(rules: readonly SchemaRule[], report: SchemaReport): void {
  const cleared = new Set<SchemaRule>();
  const path = new Set<SchemaRule>();
  const visit = (rule: SchemaRule): void => {
    if (cleared.has(rule)) return;
    path.add(rule);
    for (const part of rule.inPlace) {
      if (!path.has(part)) {
        visit(part);
        continue;
      }
      const loop = [...[...path].slice([...path].indexOf(part)), part].map(({ where }) => oneLine(where));
      const shown = loop.length > 8 ? [...loop.slice(0, 4), '…', ...loop.slice(-3)] : loop;
      report.addBroken(
        new BrokenKeyword(rule.where, `a loop of references never reaches a value: ${shown.join(' → ')}.`),
      );
      rule.replaceInPlace(part, unknownRule(part.where));
    }
    path.delete(rule);
    cleared.add(rule);
  };
  rules.forEach(visit);
}
