/** The first parts of the console's addresses. */
export const CONSOLE_SECTIONS = [
  'messages',
  'addresses',
  'deliverability',
  'suppressions',
  'webhooks',
  'sources',
  'labels',
  'outreach',
  'pipeline',
  'team',
  'audit',
  'account',
  'join',
  'sign-in',
] as const;

export type ConsoleSection = (typeof CONSOLE_SECTIONS)[number];

/** How many more parts a section's addresses can have, where that is not one. */
const DEPTHS: Partial<Record<string, number>> = {
  deliverability: 0,
  suppressions: 0,
  sources: 0,
  outreach: 2,
  pipeline: 0,
  team: 0,
  audit: 0,
  account: 0,
  join: 0,
  'sign-in': 0,
} satisfies Partial<Record<ConsoleSection, number>>;

/** Whether an address within a section is that of a page. */
export function hasPage(url: string): boolean {
  const [section = '', ...parts] = url.replace(/\?.*/s, '').split('/').filter(Boolean);
  return parts.length <= (DEPTHS[section] ?? 1);
}
