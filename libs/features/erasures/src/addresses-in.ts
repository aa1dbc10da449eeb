/** The domain is only looked at, since in `to=ann@example.com` the first match is not the address. */
const ADDRESS = /([\p{L}\p{M}\p{N}_.+'&-]{1,64})(?:@|%40|=)(?=([\p{L}\p{M}\p{N}.-]{1,253}))/gu;

/** What may be an address in a text: as written, in a URL, or in a VERP return path. */
export function possibleAddressesIn(text: string): string[] {
  if (!text.includes('@') && !text.includes('%40')) return [];
  const plain = text.replace(/%(?!40)[0-7][\da-f]/gi, decodeURIComponent);
  return [...plain.matchAll(ADDRESS)].flatMap(([, local = '', rest = '']) => {
    const domain = rest.replace(/[.-]+$/, '');
    const starts = [0, ...[...local.matchAll(/[.+'&-]/g)].map(({ index }) => index + 1)];
    return starts.map((start) => `${local.slice(start)}@${domain}`);
  });
}
