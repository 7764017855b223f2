import type { Role } from '../entry';

/** The names that logging libraries give to time, level, source and message. A new library is a new name here. */

/** How a number stands for a level. `usual` is told by its size: see `levelOfNumber`. */
export type LevelScale = 'usual' | 'python' | 'openTelemetry' | 'googleCloud' | 'letters';

/**
 * For each role, the names from the most to the least telling. A dot stands for a nested object or for a dot in a key.
 * A member whose value does not fit the role is passed over. The unit of a time is told by its size.
 */
export const MEMBER_NAMES: Record<Role, readonly string[]> = {
  time: [
    '@timestamp', // ECS, Logstash
    '@t', // Serilog
    'timestamp', // structlog, Google Cloud, winston
    'time', // pino, bunyan, slog, logrus
    'ts', // zap
    'timeUnixNano', // OpenTelemetry
    'time_unix_nano',
    'Timestamp',
    '__REALTIME_TIMESTAMP', // journald
    'T', // zap in development
    'Time',
    'asctime', // Python
    'datetime', // Monolog
    'timeMillis', // Log4j
    'instant.epochSecond',
    'timestamp.seconds', // Google Cloud
    'timestampSeconds',
    't.$date', // MongoDB
    't',
    'date',
    'observedTimeUnixNano',
    'observed_time_unix_nano',
    'ObservedTimestamp',
    'observed_timestamp',
    'receiveTimestamp',
  ],
  level: [
    'log.level', // ECS
    '@l', // Serilog
    'level_name', // Monolog
    'levelname', // Python
    'level',
    'severity', // Google Cloud
    'severityText', // OpenTelemetry
    'severity_text',
    'SeverityText',
    'severityNumber',
    'severity_number',
    'SeverityNumber',
    'PRIORITY', // journald
    'lvl',
    'L', // zap in development
    'Level',
    'LogLevel', // .NET
    'loglevel',
    'log_level',
    'levelno', // Python
    'jsonPayload.level', // Google Cloud
    's', // MongoDB
  ],
  source: [
    'service.name', // ECS
    'service',
    'logger',
    'log.logger',
    'logger_name', // Logstash
    'loggerName', // Log4j
    'SourceContext', // Serilog
    'Category', // .NET
    'CONTAINER_NAME', // journald
    'SYSLOG_IDENTIFIER',
    '_SYSTEMD_UNIT',
    '_COMM',
    'resource.service.name', // OpenTelemetry
    'Resource.service.name',
    'resource.attributes.service.name',
    'resource.labels.container_name', // Google Cloud
    'resource.labels.service_name',
    'resource.labels.function_name',
    'kubernetes.container_name', // Fluent Bit
    'container_name',
    'app',
    'component',
    'channel', // Monolog
    'N', // zap in development
    'name', // pino, bunyan
    'logName', // Google Cloud
  ],
  message: [
    'message',
    'msg',
    '@m', // Serilog
    '@mt',
    'MESSAGE', // journald
    'body.stringValue', // OpenTelemetry
    'textPayload', // Google Cloud
    'jsonPayload.message',
    'jsonPayload.msg',
    'event', // structlog
    'body',
    'Body',
    'M', // zap in development
    'RenderedMessage', // Serilog
    'Message',
    'MessageTemplate',
    'short_message', // GELF
    'fields.message', // Rust's tracing
    'log', // Docker, Fluent Bit
  ],
};

/** The times that are whole seconds, each with the name of its nanoseconds. */
export const NANOSECOND_NAMES: Record<string, string | undefined> = {
  'instant.epochSecond': 'instant.nanoOfSecond',
  'timestamp.seconds': 'timestamp.nanos',
  timestampSeconds: 'timestampNanos',
};

export function levelScaleOf(name: string): LevelScale {
  if (name === 'severity') return 'googleCloud';
  if (name === 's') return 'letters';
  return /^severity_?number$/i.test(name) ? 'openTelemetry' : name === 'levelno' ? 'python' : 'usual';
}

/** Serilog's compact form leaves the level out when it is Information. A record is in that form if its time has this name. */
export const TIME_THAT_IMPLIES_INFO = '@t';
/** The member in which Docker's json-file driver wraps a line. */
export const DOCKER_MESSAGE = 'log';
