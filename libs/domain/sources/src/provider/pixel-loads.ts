import type { WorkingState } from '../working-state';

/** The pixels of one reading load within this many milliseconds of each other. */
const SAME_READING = 10_000;
const MAX_READINGS = 50;

/** When each pixel loaded in one reading of a mail, and which was heard of first. Stored as JSON. */
interface MailReading {
  at: number;
  loads: Record<string, number | undefined>;
}

export function loadsKeyOf(emailId: string): string {
  return `pixels ${emailId}`;
}

/**
 * A mail with a pixel at the top and another at the bottom can report one reading twice. This gives
 * both loads the time of the one that came first, so that they make one event.
 */
export function timeOfReading(
  state: WorkingState,
  emailId: string,
  pixel: string,
  at: number,
): number {
  const key = loadsKeyOf(emailId);
  const readings = (state.get(key) as MailReading[] | undefined) ?? [];
  const reading =
    readings.find(({ loads }) => loads[pixel] === at) ??
    readings.find((each) => !(pixel in each.loads) && Math.abs(each.at - at) <= SAME_READING);

  if (reading) reading.loads[pixel] = at;
  else readings.push({ at, loads: { [pixel]: at } });
  state.set(key, readings.slice(-MAX_READINGS), true);
  return reading?.at ?? at;
}
