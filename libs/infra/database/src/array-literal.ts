const SPECIAL = /["\\]/;
const SPECIALS = new RegExp(SPECIAL, 'g');

/** A `text[]` as PostgreSQL reads it. */
export function arrayLiteral(items: readonly string[]): string {
  if (items.length === 0) return '{}';
  const needsEscapes = items.some((item) => SPECIAL.test(item));
  const escaped = needsEscapes ? items.map((item) => item.replace(SPECIALS, '\\$&')) : items;
  return `{"${escaped.join('","')}"}`;
}
