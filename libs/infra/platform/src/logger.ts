import pino, { type LogFn, type LoggerOptions } from 'pino';
import { describeError, redact } from './redact';

export abstract class Logger {
  abstract debug: LogFn;
  abstract info: LogFn;
  abstract warn: LogFn;
  abstract error: LogFn;
}

/** Messages are made of other programs' errors, so every one is redacted on its way out. */
const DISCREET: LoggerOptions = {
  serializers: { err: describeError },
  hooks: {
    logMethod(parts, write) {
      write.apply(
        this,
        parts.map((part) => (typeof part === 'string' ? redact(part) : part)) as typeof parts,
      );
    },
  },
};

/** JSON lines on standard error, for a log collector. */
export function jsonLogger(service: string, level: string): Logger {
  return pino(
    {
      level,
      base: { service },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      ...DISCREET,
    },
    pino.destination({ dest: 2, sync: true }),
  );
}

/** Plain lines on standard error, for a person at a terminal. */
export function plainLogger(level: string): Logger {
  const write = (json: string): void => {
    const { msg, level, ...fields } = JSON.parse(json) as { msg: string; level: number };
    const rest = Object.keys(fields).length > 0 ? ` ${JSON.stringify(fields)}` : '';
    process.stderr.write(`${pino.levels.labels[level] ?? ''}: ${msg}${rest}\n`);
  };
  return pino({ level, base: null, timestamp: false, ...DISCREET }, { write });
}
