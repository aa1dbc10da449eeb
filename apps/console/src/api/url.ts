type Value = string | number | boolean | null | undefined;

export type Query = Record<string, Value | readonly string[]>;

/** Leaves out the parameters that have no value, and repeats those that have several. */
export function withQuery(path: string, query: Query = {}): string {
  const given = Object.entries(query)
    .flatMap(([name, values]) => [values].flat().map((value) => [name, value] as const))
    .filter(([, value]) => (value ?? '') !== '');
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
