export type Query = Record<string, string | number | boolean | null | undefined>;

/** Leaves out the parameters that have no value. */
export function withQuery(path: string, query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => (value ?? '') !== '');
  const text = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return text ? `${path}?${text}` : path;
}

/** A template tag that keeps each value inside its own segment of the path. */
export function path(parts: TemplateStringsArray, ...values: string[]): string {
  return String.raw(
    parts,
    ...values.map((value) => encodeURIComponent(value).replaceAll('%40', '@')),
  );
}
