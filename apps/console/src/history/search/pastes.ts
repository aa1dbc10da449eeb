// The server works out what a paste stands for. The console only looks for these two things in it.

/** An email id needs no search. */
export function emailIdIn(paste: string): string | undefined {
  return /^\W*(em_[\da-z]{26})\W*$/.exec(paste.toLowerCase())?.[1];
}

/** The one word that may be a whole address, with whatever clings to it. */
export function addressIn(paste: string): string | undefined {
  return paste.split(/\s+/).findLast((word) => /[^@*<"'([]@[^@.]+\.[\p{L}\p{N}]/u.test(word));
}
