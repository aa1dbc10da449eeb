import { CATEGORIES } from '@mailtrail/events';
import { z } from 'zod';
import { headers, headerText, MAX_VALUE_LENGTH } from './headers';
import { mailbox } from './mailbox';

const MAX_METADATA_BYTES = 2048;
const DAY = 86_400_000;
/** A time that has only just passed is a slow request or a slow clock, and means now. */
const LATE_SCHEDULE = 5 * 60_000;

const mailboxes = z.array(mailbox).max(50, 'at most 50 addresses');
const label = headerText(128).optional();
const tagText = (maxLength: number): z.ZodString =>
  z
    .string()
    .regex(new RegExp(`^[\\w-]{1,${maxLength}}$`), `1 to ${maxLength} letters, digits, _ or -`);

const metadata = z.record(z.string(), z.unknown()).superRefine((value, context) => {
  const json = serialize(value);
  if (json === undefined || Buffer.byteLength(json) > MAX_METADATA_BYTES) {
    context.addIssue(`at most ${MAX_METADATA_BYTES} bytes as JSON`);
  } else if (/\\u(?:0000|d[89a-f])/.test(json.replaceAll('\\\\', ''))) {
    context.addIssue('must have no NUL and no half of a surrogate pair');
  }
});

const attachment = z.strictObject({
  filename: headerText(255).min(1, 'must not be empty'),
  content: z
    .string()
    .transform((text) => text.replace(/\r?\n/g, ''))
    .refine(isBase64, 'expected base64'),
  content_type: headerText(255)
    .regex(/^(?!multipart\/)[\w.+-]+\/[\w.+-]+(?: *;.*)?$/i, 'expected a type such as image/png')
    .optional()
    .describe('By default, that of the file name.'),
  content_id: z
    .string()
    .regex(/^[!-;=?-~]{1,128}$/, '1 to 128 visible ASCII characters, without < and >')
    .optional()
    .describe('Makes it inline, for `<img src="cid:…">`.'),
});

export const sendRequestSchema = z
  .strictObject({
    from: mailbox,
    to: mailboxes.min(1, 'at least one address'),
    cc: mailboxes.default([]),
    bcc: mailboxes.default([]),
    reply_to: mailboxes.default([]),
    subject: headerText(MAX_VALUE_LENGTH).min(1, 'must not be empty'),
    html: z.string().optional(),
    text: z.string().optional(),
    amp_html: z.string().optional(),
    headers: headers.default({}),
    attachments: z.array(attachment).max(20, 'at most 20 attachments').default([]),
    tags: z
      .array(z.strictObject({ name: tagText(32), value: tagText(64) }))
      .max(20, 'at most 20 tags')
      .default([]),
    metadata: metadata.optional(),
    category: z.enum(CATEGORIES).default('marketing'),
    track_opens: z.boolean().default(true),
    track_clicks: z.boolean().default(true),
    scheduled_at: z.iso
      .datetime({
        offset: true,
        abort: true,
        error: 'expected a time such as 2026-06-10T14:30:00Z',
      })
      .refine((time) => Date.parse(time) > Date.now() - LATE_SCHEDULE, 'is in the past')
      .refine((time) => Date.parse(time) < Date.now() + 30 * DAY, 'at most 30 days ahead')
      .optional(),
    campaign_id: label,
    template_id: label,
    ip_pool: label,
    ip_pool_id: label.describe('Another name for `ip_pool`.'),
    subaccount_id: label,
    ab_test_id: label,
    ab_test_version: label,
  })
  .superRefine(({ html, text, amp_html, category, headers }, context) => {
    const refuse = (path: string[], message: string): void =>
      context.addIssue({ code: 'custom', path, message });
    if (!html && !text && !amp_html)
      refuse(['html'], 'give at least one of html, text and amp_html');
    if (category === 'transactional') return;
    for (const name of Object.keys(headers).filter((each) => /^list-unsubscribe/i.test(each))) {
      refuse(['headers', name], 'Mailtrail sets this header itself on marketing mail');
    }
  });

export type SendRequest = z.output<typeof sendRequestSchema>;

/** Gives nothing for a value that is nested too deeply for the stack. */
function serialize(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return undefined;
  }
}

function isBase64(text: string): boolean {
  const digits = text.replace(/==?$/, '');
  return digits.length % 4 !== 1 && !/[^A-Za-z\d+/]/.test(digits);
}
