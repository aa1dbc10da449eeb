import type { EventDetail } from '@mailtrail/events';
import { smtpHostKind } from './smtp-hosts';

/** Whether a delivery shows that its address works. One to a relay shows only that the relay does. */
export function provesAddress({ is_to_relay, remote_host }: EventDetail): boolean {
  return !is_to_relay && !smtpHostKind(remote_host ?? '');
}
