import type { JSX } from 'preact';
import type { NodeDetails } from '../../src/core/webview';
import { Icon } from './controls';

/** Components that show a node's details. The inspector and the hover share them. */

export function FactList({ facts }: { facts: string[][] }): JSX.Element {
  return <dl class="facts">{facts.flatMap(([name, value]) => [<dt>{name}</dt>, <dd>{value}</dd>])}</dl>;
}

export function WarningsAndComments({ details }: { details: NodeDetails }): JSX.Element {
  return (
    <>
      {details.warnings.map((warning) => (
        <p class="caution">
          <Icon name="warning" /> {warning}
        </p>
      ))}
      {details.comments.length > 0 && <pre class="comment">{details.comments.join('\n')}</pre>}
    </>
  );
}
