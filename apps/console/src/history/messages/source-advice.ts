import type { SourceView } from '../../api/types';

/** How to see what a provider did with the mail, given the workspace's sources. */
export function sourceAdvice(
  provider: string,
  name: string,
  sources: Pick<SourceView, 'format' | 'has_secret'>[],
): string {
  const own = sources.filter(({ format }) => format === provider);
  if (own.length === 0) {
    return `Add a source for ${name} on the Sources page, and have ${name} send its events there. Later mail then shows its outcome. For this mail, look in your account at ${name}.`;
  }
  return own.some(({ has_secret }) => has_secret)
    ? `You have a source for ${name}, but its events for this mail have not come yet. If that lasts, check that ${name} sends all of them to the intake URL.`
    : `Your source for ${name} refuses every call until it has its secret. Give it that on the Sources page.`;
}
