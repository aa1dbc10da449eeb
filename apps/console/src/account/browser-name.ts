/** Most browsers also name those that they descend from, so the order matters. */
const BROWSERS = {
  Edge: /Edg/,
  Opera: /OPR/,
  Firefox: /Firefox|FxiOS/,
  Chrome: /Chrom|CriOS/,
  Safari: /Safari/,
};
const SYSTEMS = {
  Android: /Android/,
  iOS: /iPhone|iPad/,
  Windows: /Windows/,
  macOS: /Mac OS/,
  Linux: /Linux/,
};

/** Enough of a User-Agent header for people to tell their own browsers apart. */
export function browserName(userAgent: string): string {
  const names = [BROWSERS, SYSTEMS].flatMap(
    (table) => Object.entries(table).find(([, pattern]) => pattern.test(userAgent))?.[0] ?? [],
  );
  return names.join(' on ') || userAgent || 'An unknown browser';
}
