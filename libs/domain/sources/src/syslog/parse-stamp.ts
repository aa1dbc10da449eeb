import { parseOffset } from '@mailtrail/io';

/** A timestamp as written, which may lack the year and the zone. */
export interface Stamp {
  readonly year?: number;
  /** 0 for January. */
  readonly month: number;
  readonly day: number;
  /** Milliseconds since midnight. */
  readonly clock: number;
  /** Milliseconds ahead of UTC. */
  readonly offset?: number;
}

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const CLOCK = String.raw`([01]\d|2[0-3]):([0-5]\d):([0-5]\d|60)(?:[.,](\d{1,9}))?`;
const RFC_3164 = new RegExp(String.raw`^([A-Z][a-z]{2})\s+(\d\d?)\s(?:(\d{4}) )?${CLOCK}\s+`);
const RFC_3339 = new RegExp(String.raw`^(\d{4})-(\d\d)-(\d\d)[T ]${CLOCK}(Z|[+-]\d\d:?\d\d)?\s+`);

/** A busy log writes the same timestamp on many lines in a row. */
let latest: { written: string; stamp: Stamp } | undefined;

/** Reads the timestamp that some text starts with, and gives what follows it. */
export function parseStamp(text: string): { stamp: Stamp; rest: string } | undefined {
  // `startsWith` would take five times as long.
  if (latest && text.indexOf(latest.written) === 0) {
    return { stamp: latest.stamp, rest: text.slice(latest.written.length).trimStart() };
  }

  const traditional = RFC_3164.exec(text);
  const match = traditional ?? RFC_3339.exec(text);
  if (!match) return undefined;

  const [whole, first = '', second, third, hour, minute, seconds, fraction = '', zone] = match;
  const milliseconds = Number(fraction.padEnd(3, '0').slice(0, 3));
  const year = traditional ? third : first;
  const stamp: Stamp = {
    year: year === undefined ? undefined : Number(year),
    month: traditional ? MONTHS.indexOf(first) : Number(second) - 1,
    day: Number(traditional ? second : third),
    clock: ((Number(hour) * 60 + Number(minute)) * 60 + Number(seconds)) * 1000 + milliseconds,
    offset: zone === undefined ? undefined : parseOffset(zone),
  };
  if (stamp.month < 0 || stamp.month > 11) return undefined;
  latest = { written: whole, stamp };
  return { stamp, rest: text.slice(whole.length) };
}
