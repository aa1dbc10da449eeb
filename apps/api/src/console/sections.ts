/** The first parts of the console's addresses. Any other path is the API's, and so is its 404. */
export const CONSOLE_SECTIONS = [
  'messages',
  'deliverability',
  'suppressions',
  'webhooks',
  'sources',
  'outreach',
  'pipeline',
] as const;

export type ConsoleSection = (typeof CONSOLE_SECTIONS)[number];
