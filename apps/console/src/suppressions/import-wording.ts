import type { ImportReport, SuppressionImport } from '../api/types';
import { count, plural } from '../text/format';

const FORMATS: Record<string, string> = {
  list: 'A plain list',
  table: 'A table',
  mailtrail: "Mailtrail's export",
  amazon_ses: "Amazon SES's list",
  postmark: "Postmark's list",
  sparkpost: "SparkPost's list",
  mailchimp_unsubscribed: "Mailchimp's unsubscribes",
  mailchimp_cleaned: "Mailchimp's cleaned addresses",
  mailgun_bounces: "Mailgun's bounces",
  mailgun_complaints: "Mailgun's complaints",
  mailgun_unsubscribes: "Mailgun's unsubscribes",
  sendgrid_bounces: "SendGrid's bounces",
  sendgrid_invalid: "SendGrid's invalid addresses",
  sendgrid_spam_reports: "SendGrid's spam reports",
  sendgrid_unsubscribes: "SendGrid's unsubscribes",
};

export const formatName = (format: string): string => FORMATS[format] ?? format;

/** By number. */
export function columnChoices(columns: ImportReport['columns']): Record<string, string> {
  return Object.fromEntries(
    columns.map(({ number, title, example }) => [
      number,
      (title ?? `Column ${number}`) + (example ? ` (${example})` : ''),
    ]),
  );
}

export function importOutcome({
  created,
  widened,
}: Pick<ImportReport, 'created' | 'widened'>): string {
  if (created + widened === 0) return 'All were on the list already.';
  if (created === 0) return `Widened ${plural(widened, 'record')}.`;
  return `Added ${plural(created, 'record')}${widened > 0 ? `, and widened ${count(widened)}` : ''}.`;
}

export function undoOutcome({
  status,
  created,
  widened,
  removed,
  restored,
}: SuppressionImport): string {
  const done = `${plural(removed, 'record')}${restored > 0 ? `, and restored ${count(restored)}` : ''}`;
  if (status !== 'undone')
    return `The undo goes on in the background. So far it has removed ${done}.`;
  const left = created + widened - removed - restored;
  const rest = ` It left ${count(left)} alone, which something else has since confirmed or removed.`;
  return `The undo removed ${done}.${left > 0 ? rest : ''}`;
}
