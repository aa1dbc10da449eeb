/** A request's fields for an audit entry. Of those that are named, it says only that they were set. */
export function withoutSecrets<Body extends object>(body: Body, ...names: (keyof Body)[]): object {
  return Object.fromEntries(
    Object.entries(body).map(([name, value]: [string, unknown]) => [
      name,
      value !== undefined && names.includes(name as keyof Body) ? '(set)' : value,
    ]),
  );
}
