import { oneLine } from '../../basics/wording';
import { BrokenKeyword, type SchemaReport } from './report';
import { type SchemaRule, unknownRule } from './rule';

/**
 * Reports and cuts each loop in which a rule reaches itself without descending into a child, as in `{"$ref": "#"}`.
 * Validation would follow such a loop for ever. `compile` calls this once all rules are built.
 */
export function cutLoops(rules: readonly SchemaRule[], report: SchemaReport): void {
  const cleared = new Set<SchemaRule>();
  const path = new Set<SchemaRule>();
  const visit = (rule: SchemaRule): void => {
    if (cleared.has(rule)) return;
    path.add(rule);
    for (const subrule of rule.inPlace) {
      if (!path.has(subrule)) {
        visit(subrule);
        continue;
      }
      const loop = [...[...path].slice([...path].indexOf(subrule)), subrule].map(({ schemaPath }) =>
        oneLine(schemaPath),
      );
      const shown = loop.length > 8 ? [...loop.slice(0, 4), '…', ...loop.slice(-3)] : loop;
      report.addBroken(
        new BrokenKeyword(rule.schemaPath, `a loop of references never reaches a value: ${shown.join(' → ')}.`),
      );
      rule.replaceInPlace(subrule, unknownRule(subrule.schemaPath));
    }
    path.delete(rule);
    cleared.add(rule);
  };
  rules.forEach(visit);
}
