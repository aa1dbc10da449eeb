import { addressesIn, distinctAddresses, hostIn, mailboxesIn, timeIn } from '../field-values';
import { Fields } from '../fields';
import type { Mail } from '../open-mail';
import type { FormatReading, ReportAction } from '../report';

/** Types that are missing here, such as `auth-failure`, say nothing of what the recipient wants. */
const ACTIONS = new Map<string, ReportAction>([
  ['abuse', 'complained'],
  ['fraud', 'complained'],
  ['virus', 'complained'],
  ['other', 'complained'],
  ['opt-out', 'unsubscribed'],
]);

const COMPLAINT_SUBJECT =
  /^(?:complaint about message from|(?:email )?(?:abuse|feedback|spam) (?:report|complaint)|client tos notification|\[spamcop )/i;

/** Reads a feedback report (RFC 5965), or a complaint in a provider's own form. */
export function readFeedback(mail: Mail): FormatReading | undefined {
  const fields = feedbackFields(mail) ?? impliedFields(mail);
  if (!fields) return undefined;

  const type = /^[\w-]{1,40}/.exec(fields.get('feedback-type') ?? '')?.[0].toLowerCase();
  return {
    ...feedbackOf(type, complainants(fields, mail.returned)),
    reporting_mta: hostIn(fields.get('reporting-mta')),
    arrival_date: timeIn(fields.get('arrival-date', 'received-date')),
    original: {
      return_path: addressesIn(fields.get('original-mail-from'))[0],
      envelope_id: fields.get('original-envelope-id')?.slice(0, 100),
    },
  };
}

/** What feedback of a type means for the recipients that it names. */
export function feedbackOf(type: string | undefined, addresses: (string | null)[]): FormatReading {
  const action = ACTIONS.get(type ?? '') ?? 'none';
  return {
    kind: type === 'not-spam' ? 'not_bounce' : 'complaint',
    recipients: addresses.map((address) => ({ address, action })),
    feedback_type: type,
  };
}

function feedbackFields(mail: Mail): Fields | undefined {
  const [part] = mail.parts(/^message\/feedback-report$/);
  if (part !== undefined) return Fields.parse(part);
  // With a broken boundary, the part arrives as text.
  const declared = /feedback-report/i.test(mail.header.get('content-type') ?? '');
  return declared ? Fields.parse(mail.notice) : undefined;
}

/** The fields that a complaint would have had in the standard form. */
function impliedFields({ header, from, subject, returned }: Mail): Fields | undefined {
  if (from && header.get('x-apple-unsubscribe') === 'true') {
    return new Fields([
      ['feedback-type', 'opt-out'],
      ['removal-recipient', from],
    ]);
  }
  const complains = returned.get('x-hmxmroriginalrecipient') ?? COMPLAINT_SUBJECT.test(subject);
  if (!complains || !returned.get('from') || header.get('x-failed-recipients')) return undefined;
  return new Fields([['feedback-type', 'abuse']]);
}

function complainants(fields: Fields, returned: Fields): (string | null)[] {
  const named = [
    ...fields.all('original-rcpt-to', 'removal-recipient'),
    ...returned.all('x-hmxmroriginalrecipient'),
  ].flatMap(addressesIn);
  if (named.length > 0) return distinctAddresses(named);
  // Of several addressees, nothing tells which one complained.
  const addressees = distinctAddresses(returned.all('to', 'cc').flatMap(mailboxesIn));
  return addressees.length === 1 ? addressees : [null];
}
