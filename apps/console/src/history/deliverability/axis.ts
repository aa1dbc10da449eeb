/** Round values from 0 to at least `highest`, in at most four steps of `smallest` or more. */
export function ticksUpTo(highest: number, smallest: number): number[] {
  const least = Math.max(highest / 4, smallest);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = ([1, 2, 5].find((factor) => factor * power >= least) ?? 10) * power;
  const steps = Math.max(1, Math.ceil(highest / step - 1e-9));
  return Array.from({ length: steps + 1 }, (_, index) => Number((index * step).toPrecision(6)));
}
