// What is asked of the log, as we spell it and as DuckDB does.
const QUESTIONS = {
  errors: { path: '$[?@.level=="error"]', sql: "SELECT count(*) FROM log WHERE level = 'error'" },
  slow: { path: '$[?@.ms>999 && @.user<100].req.id', sql: 'SELECT req.id FROM log WHERE ms > 999 AND "user" < 100' },
};
const REGEX = String.raw`timeout after \d+`;

module.exports = { QUESTIONS, REGEX };
