import { z } from 'zod';

export const listCursorSchema = z.object({
  list: z.string(),
  /** The sort key of the row that the cursor stands at. */
  key: z.array(z.string()).optional(),
  /** Bookmarks that bound the items on offer: gained after `since`, and by `until`. */
  since: z.string().optional(),
  until: z.string().optional(),
  isRefresh: z.boolean().optional(),
});

export type Cursor = z.output<typeof listCursorSchema>;

export class CursorError extends Error {
  constructor(
    readonly parameter: string,
    message = 'not a cursor that this route gave out',
  ) {
    super(message);
  }
}

export function encodeCursor(cursor: object): string {
  return Buffer.from(JSON.stringify(cursor)).toString('base64url');
}

export function decodeCursor<T>(schema: z.ZodType<T>, text: string): T | undefined {
  try {
    return schema.parse(JSON.parse(Buffer.from(text, 'base64url').toString()));
  } catch {
    return undefined;
  }
}
