import { z } from 'zod';

export const postResultSchema = z.object({
  status: z.enum(['delivered', 'failed']),
  response_status_code: z.int().nullable().describe('Null if no answer came.'),
  response_body: z.string().nullable().describe('At most the first 1,024 bytes.'),
  response_duration_ms: z.int(),
  error: z.string().nullable().describe('What went wrong, for people.'),
});

export interface PostResult extends z.output<typeof postResultSchema> {
  /** In milliseconds. */
  retryAfter?: number;
}
