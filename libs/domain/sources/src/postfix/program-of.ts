import { remembering } from '@mailtrail/events';
import type { Program } from './postfix-line';

/** The daemons that speak of messages. `syslog_name` can put anything before them. */
const DAEMON =
  /\/(?:smtpd?|lmtp|local|virtual|pipe|error|discard|pickup|qmqpd|cleanup|[no]?qmgr|bounce|postsuper|postscreen)$/;

/** What a syslog tag names: one of those daemons, another part of Postfix, or another program. */
export const programOf = remembering((tag): Program | 'ignored' | 'foreign' => {
  if (!DAEMON.test(tag) && tag !== 'postfix')
    return tag.startsWith('postfix') ? 'ignored' : 'foreign';
  const segments = tag.split('/');
  return { service: tag, instance: segments[0] ?? tag, daemon: segments.at(-1) ?? tag };
});
