// What is asked of the log, as we spell it and as DuckDB does.
const QUESTIONS = {
  errors: { path: '$[?@.level=="error"]', sql: "SELECT count(*) FROM log WHERE level = 'error'" },
  slow: { path: '$[?@.ms>999 && @.user<100].req.id', sql: 'SELECT req.id FROM log WHERE ms > 999 AND "user" < 100' },
};
const REGEX = String.raw`timeout after \d+`;
/** About one record in 120 breaks it, by its `ms`. */
const SCHEMA = {
  type: 'object',
  required: ['time', 'level', 'service', 'msg', 'ms', 'user', 'req'],
  additionalProperties: false,
  properties: {
    time: { type: 'string', pattern: String.raw`^\d{4}-\d\d-\d\dT` },
    level: { enum: ['debug', 'info', 'warn', 'error'] },
    service: { type: 'string', minLength: 1 },
    msg: { type: 'string', maxLength: 200 },
    ms: { type: 'integer', minimum: 0, maximum: 1090 },
    user: { type: 'integer' },
    req: {
      type: 'object',
      required: ['id', 'status'],
      properties: { id: { type: 'string' }, path: { type: 'string' }, status: { enum: [200, 404, 500] } },
    },
  },
};

/** `faster` is the target against the jq program, and `peak` that for memory. Without `faster`, jq is not run, since it would hold the whole file. */
const JQ_PROGRAMS = [
  {
    program: 'select(.level=="error") | {time,msg}',
    faster: 10,
    sql: "SELECT time, msg FROM log WHERE level = 'error'",
  },
  {
    program: 'del(.req.id) | .user += 1',
    faster: 6,
    sql: `SELECT * REPLACE ("user" + 1 AS "user", {'path': req.path, 'status': req.status} AS req) FROM log`,
  },
  {
    program: 'reduce inputs as $r ({}; .[$r.service] += $r.user)',
    nullInput: true,
    faster: 4,
    sql: 'SELECT service, sum("user") FROM log GROUP BY 1',
  },
  { program: '.[] | select(.level=="error") | {time,msg}', form: 'array' },
  { program: 'map({time,ms}) | .[]', form: 'array' },
  {
    program: 'group_by(.user) | map({user: .[0].user, count: length})',
    form: 'array',
    peak: 1000,
    sql: 'SELECT "user", count(*) FROM log GROUP BY 1 ORDER BY 1',
  },
  { program: 'sort_by(.time) | .[]', form: 'array', peak: 1000, sql: 'SELECT * FROM log ORDER BY time' },
  { program: 'unique_by(.req.id) | length', form: 'array', peak: 1000, sql: 'SELECT count(DISTINCT req.id) FROM log' },
];

module.exports = { JQ_PROGRAMS, QUESTIONS, REGEX, SCHEMA };
