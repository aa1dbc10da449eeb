import { z } from 'zod';

export const aboutSchema = z.object({
  recipient: z
    .string()
    .nullable()
    .describe('Whom the event is about. Null if it is about nobody, or is no longer kept.'),
  email_id: z.string().nullable().describe('Its message, if it is about one.'),
});

/** Whom and what an event is about. */
export type About = z.output<typeof aboutSchema>;

/** A suppression's event has an `email`, and those of outreach have an `emailId`. */
export function aboutOf(body: string | undefined): About {
  const { data = {} } = JSON.parse(body ?? '{}') as { data?: Record<string, unknown> };
  const textIn = (fields: string[]): string | null =>
    fields.map((field) => data[field]).find((value) => typeof value === 'string') ?? null;
  return { recipient: textIn(['recipient', 'email']), email_id: textIn(['email_id', 'emailId']) };
}
