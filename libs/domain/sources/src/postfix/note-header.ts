import { withHeader } from '../labels/header-list';
import { isNamed, type LoggedHeader } from '../labels/logged-mail';
import type { QueueEntry } from './queue-entry';

/**
 * Keeps a logged header, and answers whether it is news. Header checks also see the headers of attached
 * messages. A message has one From and one Subject, so a second shows that its own have ended.
 */
export function noteHeader(entry: QueueEntry, header: LoggedHeader): boolean {
  const { headers } = entry;
  const first = isNamed(header, 'from')
    ? headers?.find((each) => isNamed(each, 'from'))
    : undefined;
  if (first && first.value !== header.value) entry.isPastHeaders = true;
  if (entry.isPastHeaders) return false;
  entry.headers = withHeader(headers, header);
  return entry.headers !== headers;
}

export function noteSubject(entry: QueueEntry, subject: string, header?: LoggedHeader): void {
  entry.subject ??= subject;
  if (entry.subject !== subject) entry.isPastHeaders = true;
  if (header) noteHeader(entry, header);
}
