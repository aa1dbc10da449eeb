export const MAX_ATTEMPTS = 8;
const HOUR = 3_600_000;

/** The waits between the attempts at one mail. */
export function retryDelays(first: number): number[] {
  return Array.from({ length: MAX_ATTEMPTS - 1 }, (_, n) => Math.min(first * 2 ** n, HOUR));
}
