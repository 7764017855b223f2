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

module.exports = { QUESTIONS, REGEX, SCHEMA };
