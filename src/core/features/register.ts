import { bulkFeature } from './bulk/feature';
import { compareFeature } from './compare/feature';
import { countsFeature } from './counts/feature';
import { exportFeature } from './export/feature';
import type { Call } from './feature';
import { inspectFeature } from './inspect/feature';
import { jqFeature } from './jq/feature';
import { logsFeature } from './logs/feature';
import { outlineFeature } from './outline/feature';
import { queryFeature } from './query/feature';
import { resultFeature } from './result/feature';
import { schemaFeature } from './schema/feature';
import { searchFeature } from './search/feature';
import { shapeFeature } from './shape/feature';
import { shardsFeature } from './shards/feature';
import { tableFeature } from './table/feature';

/** The list of all features. `service/feature-service.ts` dispatches calls by these names. */

/** A feature's calls are at `client.features.NAME`. */
export const FEATURES = {
  bulk: bulkFeature,
  compare: compareFeature,
  counts: countsFeature,
  export: exportFeature,
  inspect: inspectFeature,
  jq: jqFeature,
  logs: logsFeature,
  outline: outlineFeature,
  query: queryFeature,
  result: resultFeature,
  schema: schemaFeature,
  search: searchFeature,
  shape: shapeFeature,
  shards: shardsFeature,
  table: tableFeature,
};

type Features = typeof FEATURES;

type RemoteCalls<Calls> = {
  [Name in keyof Calls]: Calls[Name] extends (call: Call, ...values: infer Values) => infer Result
    ? (...values: Values) => Promise<Awaited<Result>>
    : never;
};

/** Every feature's calls, as they look from outside the document's thread. */
export type FeatureCalls = { [Name in keyof Features]: RemoteCalls<Features[Name]['calls']> };
