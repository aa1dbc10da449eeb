import type { MessageFacts } from '@mailtrail/events';

/** A remote server writes its own reply, and so could name any number. */
const MAX_IDS = 50;

const ID = String.raw`[\w.-]{4,127}[\w-]`;
/** How each kind of server names the mail that it has just taken. */
const IN_REPLY = new RegExp(
  [
    // Postfix and SendGrid.
    String.raw`\bqueued as <?(${ID})`,
    // Exim.
    String.raw`\bid=(${ID})`,
    // KumoMTA, which has an id for each recipient.
    String.raw`\bids=(${ID}(?: ${ID})*)`,
    // SES.
    String.raw`^250 (?:2\.0\.0 )?O[kK] ([\w-]{20,128})$`,
    // Sendmail.
    String.raw`\b(\w{12,18}) Message accepted for delivery`,
  ].join('|'),
  'g',
);

/** Brevo answers with the Message-ID that its events will have, and Resend with its id alone. */
const AS_WHOLE_REPLY =
  /^250 (?:.{0,40}\bqueued as <([^\s<>@]+@[^\s<>]+)>|([\da-f]{8}-[\da-f-]{27}))$/;

/** The ids in a server's answer to a message. A filter's answer quotes that of the server behind it. */
export function idsInReply(reply: string): string[] {
  const whole = AS_WHOLE_REPLY.exec(reply);
  const ids = whole ? [whole[1] ?? whole[2] ?? ''] : [];
  for (let match = IN_REPLY.exec(reply); match; match = IN_REPLY.exec(reply)) {
    ids.push(...(match[1] ?? match[2] ?? match[3] ?? match[4] ?? match[5] ?? '').split(' '));
  }
  return ids.slice(0, MAX_IDS);
}

/** The ids that a carrier may have answered with when it took a message. */
export function idsOfMessage({
  carrier,
  queue_ids,
  labels,
}: Pick<MessageFacts, 'carrier' | 'queue_ids' | 'labels'>): string[] {
  const own = labels?.source_message_id;
  if (queue_ids.length > 0 || own === undefined) return queue_ids;
  // SendGrid's id for a recipient is its id for the mail, and then a dot and more.
  return [carrier === 'sendgrid' ? (labels?.transmission_id ?? own.replace(/\..*/s, '')) : own];
}
