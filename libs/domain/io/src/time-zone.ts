const DAY = 86_400_000;
/** Clocks only ever change on a quarter of an hour. */
const QUARTER = 900_000;
const FIXED_OFFSET = /^[+-](?:0\d|1[0-4]):?[0-5]\d$/;
const MAX_CACHED = 10_000;

const cache = new Map<string, number[]>();

export function machineTimeZone(): string {
  return Intl.DateTimeFormat().resolvedOptions().timeZone;
}

/** Whether this is an IANA name such as `Europe/Berlin`, or an offset such as `+02:00`. */
export function isTimeZone(zone: string): boolean {
  try {
    offsetsAt(zone, 0);
    return true;
  } catch {
    return false;
  }
}

/**
 * The offsets from UTC under which a zone's clocks showed this wall time: one, or in the repeated
 * autumn hour two, the earlier instant's first.
 */
export function offsetsAt(zone: string, wall: number): number[] {
  const key = `${zone} ${Math.floor(wall / QUARTER)}`;
  let offsets = cache.get(key);
  if (!offsets) {
    if (cache.size >= MAX_CACHED) cache.clear();
    offsets = FIXED_OFFSET.test(zone) ? [parseOffset(zone)] : lookUp(zone, wall);
    cache.set(key, offsets);
  }
  return offsets;
}

function lookUp(timeZone: string, wall: number): number[] {
  const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  const offsetOf = (instant: number): number =>
    parseOffset(/[+-]\d\d:\d\d/.exec(format.format(instant))?.[0] ?? 'Z');

  const before = offsetOf(wall - DAY);
  const valid = [...new Set([before, offsetOf(wall + DAY)])].filter(
    (offset) => offsetOf(wall - offset) === offset,
  );
  // A time in the skipped spring hour comes from a daemon that has not noticed the change.
  return valid.length > 0 ? valid : [before];
}

/** `Z`, `+02:00` or `-0330`, in milliseconds. */
export function parseOffset(zone: string): number {
  if (zone === 'Z') return 0;
  const minutes = Number(zone.slice(1, 3)) * 60 + Number(zone.slice(-2));
  return (zone.startsWith('-') ? -minutes : minutes) * 60_000;
}
