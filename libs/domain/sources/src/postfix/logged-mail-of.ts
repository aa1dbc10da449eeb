import { storableText } from '@mailtrail/events';
import type { LoggedMail, Origin } from '../labels/logged-mail';
import type { Arrival, MessageKnowledge, QueueEntry } from './queue-entry';

const storable = (name: string): string => storableText(name, 128);

/** What an entry's labels can come from. `service` is the syslog tag of the line with an attempt. */
export function loggedMailOf(
  host: string,
  entry: QueueEntry,
  { arrival, headers, sender, subject, instances = [], queueIds }: MessageKnowledge,
  service?: string,
): LoggedMail {
  const door = arrival ? [syslogNameOf(arrival.door.slice(0, arrival.door.indexOf(' ')))] : [];
  const isKnown = arrival && (!arrival.isReturn || arrival.proxied);
  return {
    headers,
    origin: isKnown ? originOf(arrival) : undefined,
    sender,
    subject,
    host,
    instances: door.concat(instances).map(storable),
    exits: (service ? [syslogNameOf(service), entry.instance] : [entry.instance]).map(storable),
    hops: queueIds.length,
    isPartial: !isKnown,
  };
}

function originOf({ door, login, proxied }: Arrival): Origin {
  if (!door.endsWith(']')) return { isLocal: true };
  return { client: proxied ?? door.slice(door.lastIndexOf('[') + 1, -1), login };
}

/** A syslog tag without its daemon, such as `postfix/submission`. */
function syslogNameOf(service: string): string {
  const end = service.lastIndexOf('/');
  return end < 0 ? service : service.slice(0, end);
}
