// Mail that a filter or a mailbox's setting stopped. Sending it again seldom helps.
import type { EventView } from '@mailtrail/lifecycle';
import type { Explanation } from './explanation';

export type Stop = Pick<EventView, 'response' | 'remote_host' | 'remote_ip'>;

/** The words of Postfix, Exim and Sendmail for an address that keeps nothing. */
const THROWN_AWAY =
  /^(?::blackhole:|(?:delivered to (?:file: |command: *cat *> *))?\/dev\/null)\s*$/;
const ONLY_REPLIED = 'only a reply was sent';
const VIRUS = /\b(?:infected|virus|malware)\b/i;
const QUARANTINE = /\bquarantined?\b/i;
const REFUSAL = /^[45](?:\d\d\b|\.\d)/;
const THIS_MACHINE = /^(?:(?:::ffff:)?127\.[\d.]+$|::1$|localhost$)|\//;

const setToDiscard = (meaning: string): Explanation => ({
  title: 'The address is set to throw mail away',
  meaning,
  advice:
    'Sending it again changes nothing. Write to another address, or have the alias, forward or filter of this one changed.',
});

/** Gives nothing for a plain refusal by the sending side. */
export function keptBackIn(stop: Stop): Explanation | undefined {
  const response = stop.response ?? '';
  if (THROWN_AWAY.test(response))
    return setToDiscard('The server took the message and discarded it, as it is told to.');
  if (response === ONLY_REPLIED)
    return setToDiscard('The server sent an automatic reply, and kept no copy of the message.');

  const server = otherServerIn(stop);
  const isTaken = server !== undefined || response.startsWith('250');
  const took = server
    ? `${server} took the message, and said that it keeps it back. That is the recipient's server, or a filter on the way to it.`
    : `A filter ${isTaken ? 'took the message and kept it back' : 'on your side stopped the message'}.`;
  const meaning = `${took} It is not known to have reached the mailbox.`;
  const keeper = server ? `whoever runs ${server}` : 'whoever runs that filter';

  // An address may have any word in it.
  const words = response.replaceAll(/<[^>]*>|\S+@\S+/g, '');
  if (VIRUS.test(words)) {
    return {
      title: 'A filter found a virus in it',
      meaning,
      advice: `Do not send it again as it is. Scan its attachments and the machine that sent it. If it is clean, tell ${keeper}.`,
    };
  }
  // A refusal keeps no copy, though it may quote a DMARC policy of that name.
  if (QUARANTINE.test(words) && !REFUSAL.test(response)) {
    return {
      title: server ? `It is in quarantine at ${server}` : 'It is in quarantine',
      meaning,
      advice: `Have the recipient, or ${keeper}, release it there. If you send it again, it will most likely be kept back too.`,
    };
  }
  if (!isTaken) return undefined;
  return {
    title: `${server ?? 'A filter'} took it and kept it back`,
    meaning,
    advice: `Give the time and the reply to ${keeper}, and ask why. Sending it unchanged will most likely end the same way.`,
  };
}

/** The server that answered with success, unless it is on the machine that wrote the log. */
function otherServerIn({ response, remote_host: host, remote_ip: ip }: Stop): string | undefined {
  const name = host ?? ip;
  const isRefusal = REFUSAL.test(response ?? '');
  return !name || isRefusal || THIS_MACHINE.test(ip ?? name) ? undefined : name;
}
