/** An email id needs no search. What else a paste stands for is the server's to work out. */
export function emailIdIn(paste: string): string | undefined {
  return /^\W*(em_[\da-z]{26})\W*$/.exec(paste.toLowerCase())?.[1];
}
