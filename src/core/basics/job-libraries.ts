export { stringify as stringifyCsv } from 'csv-stringify/sync';
export { jsonpath } from 'json-p3';
