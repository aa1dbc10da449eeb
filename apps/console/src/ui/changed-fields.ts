/** What a form changes of the values that it opened with. The rest may since be somebody else's. */
export function changedFields<Values extends object>(
  opened: { [Name in keyof NoInfer<Values>]?: unknown } | undefined,
  entered: Values,
): Partial<Values> {
  const changes = Object.entries(entered).filter(
    ([name, value]) =>
      value !== undefined &&
      JSON.stringify(value) !== JSON.stringify(opened?.[name as keyof Values]),
  );
  return Object.fromEntries(changes) as Partial<Values>;
}
