import { z } from 'zod';

/** With the space that folding puts before it, an unbroken value fills SMTP's longest line. */
export const MAX_VALUE_LENGTH = 997;
const MAX_HEADERS = 25;
const NAME = /^[!-9;-~]{1,76}$/;
const RESERVED =
  /^(?:from|sender|to|cc|bcc|reply-to|subject|date|message-id|mime-version|return-path|received|dkim-signature|content-(?:type|transfer-encoding|disposition|length)|resent-.*)$/i;

/** Text that goes into a header, where a line break would start a header of its writer's choice. */
export function headerText(maxLength: number): z.ZodString {
  return z
    .string()
    .max(maxLength, `must be at most ${maxLength} characters`)
    .refine(
      (text) => !/(?!\t)[\p{Cc}\p{Surrogate}]/u.test(text),
      'must have no line break or other control character',
    );
}

const entries = z.record(z.string(), headerText(MAX_VALUE_LENGTH)).superRefine((given, context) => {
  for (const name of Object.keys(given)) {
    const refuse = (message: string): void =>
      context.addIssue({ code: 'custom', path: [name], message });
    if (!NAME.test(name))
      refuse('a header name is 1 to 76 visible ASCII characters, with no colon');
    else if (RESERVED.test(name)) refuse('Mailtrail sets this header itself');
  }
});

/** Counted first, since a request has room for enough of them to take seconds to check. */
export const headers = z.preprocess((given, context) => {
  const isTooMany = typeof given === 'object' && Object.keys(given ?? {}).length > MAX_HEADERS;
  if (isTooMany) context.addIssue(`at most ${MAX_HEADERS} headers`);
  return isTooMany ? {} : given;
}, entries);
