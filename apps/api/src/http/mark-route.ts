/** Lets a parameter's decorator leave a mark on its route, so that the two cannot disagree. */
export function markRoute(mark: symbol): ParameterDecorator {
  return (controller, name) =>
    Reflect.defineMetadata(mark, true, Reflect.get(controller, name as string) as object);
}
