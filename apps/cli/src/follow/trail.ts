/** By this position of the follower, a log had been sent up to this offset. */
export type Step = [position: number, offset: number];

/**
 * Adds a step. Old ones are thinned out, so that a trail of years has some dozens, and going back
 * to a position overshoots it by no more than the way there.
 */
export function extendTrail(trail: Step[], step: Step): Step[] {
  const [now] = step;
  const kept: Step[] = [];
  for (const [index, each] of trail.entries()) {
    const [[before] = [-Infinity], [after]] = [kept.at(-1), trail[index + 1] ?? step];
    if (after - before > now - after && each[0] < now) kept.push(each);
  }
  return [...kept, step];
}

/** The steps that a server at this position still has. */
export function trailUpTo(trail: Step[], position: number): Step[] {
  return trail.filter(([at]) => at <= position);
}
