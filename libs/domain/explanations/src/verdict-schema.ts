import { z } from 'zod';

const text = z.string().nullable();

/** No text holds a time, since the reader's zone is not known here. */
export const verdictSchema = z
  .object({
    title: z.string().describe('What happened, or why, in one line.'),
    label: z.string().describe('The state in a word or two, such as `Bounced later`.'),
    tone: z.enum(['good', 'wait', 'bad', 'alarm', 'info', 'plain']),
    meaning: z.string(),
    advice: z.string(),
    reply: text.describe("The server's own words."),
    event_id: text.describe('The event that decided it, if one did.'),
    occurred_at: z.iso.datetime().nullable().describe('Since when it has been so.'),
    awaited_provider: text.describe('The provider whose events would tell the rest.'),
  })
  .describe('For people to read. The wording may change.');

export type Verdict = z.output<typeof verdictSchema>;
