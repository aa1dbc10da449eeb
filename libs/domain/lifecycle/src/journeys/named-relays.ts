import { remembering, type Observation } from '@mailtrail/events';
import { atRelay } from './relay-refusals';

export const MAX_RELAY_HOST_LENGTH = 255;

/** A name or an IPv4 address, or else an IPv6 address. */
const HOST = /^[\w*-]+(?:\.[\w*-]+)*$|^[\da-f*]*:[\da-f*]*:[\da-f:.*]*$/;

/** A relay's name or address in the form in which it is stored and compared. */
export function relayHostKey(host: string): string {
  return host.trim().toLowerCase().replace(/\.$/, '');
}

/** Why some text cannot name a relay, if it cannot. */
export function relayHostFault(host: string): string | undefined {
  const key = relayHostKey(host);
  if (key.length > MAX_RELAY_HOST_LENGTH) return `is over ${MAX_RELAY_HOST_LENGTH} characters long`;
  if (!HOST.test(key)) {
    const meant = hostIn(key);
    return meant
      ? `must be the name or address alone, so write ${meant}`
      : 'must be one host name or IP address in ASCII, such as edge1.example.com';
  }
  // Then nothing would ever count as delivered.
  return /[a-z\d]/.test(key) ? undefined : 'must not match every server';
}

/** The host in what was pasted from a log or a setting, such as `relay=edge1.example[192.0.2.1]:25,`. */
function hostIn(pasted: string): string | undefined {
  const rest = pasted.replace(/^(?:\w+ ?= ?)?(?:\w+:\/\/(?:.*@)?|smtp:|relay:)?/, '');
  const [, name, bracketed, beforePort] =
    /^([^\s:[]+) ?\[|^\[(?:ipv6:)?([^\]]+)\]|^([^\s:]+?)(?:::?\w+)?[,/]?$/.exec(rest) ?? [];
  const host = relayHostKey(name ?? bracketed ?? beforePort ?? '');
  return HOST.test(host) && /[a-z\d]/.test(host) ? host : undefined;
}

/** Whether a host's name or address fits a relay's, in which `*` stands for any text. */
export function isRelayHost(pattern: string, host: string): boolean {
  const [first = '', ...rest] = relayHostKey(pattern).split('*');
  const key = relayHostKey(host);
  const last = rest.pop();
  if (last === undefined) return key === first;
  if (!key.startsWith(first)) return false;
  let at = first.length;
  for (const part of rest) {
    const found = key.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return key.endsWith(last) && at <= key.length - last.length;
}

/** Whether an observation tells of a server's answer, which might be a relay's. */
export function isAttempt({ event }: Observation): boolean {
  if (!event || event.detail.from_report) return false;
  const { type } = event;
  return type === 'email.delivered' || type === 'email.deferred' || type === 'email.bounced';
}

/** Gives the function that tells what one of these relays answered as a hand-off, or its refusal. */
export function markingHandOffs(relays: readonly string[]): (seen: Observation) => Observation {
  const isNamed = remembering((host) => host !== '' && relays.some((r) => isRelayHost(r, host)));
  return (seen) => {
    const { event } = seen;
    if (!event || !isAttempt(seen)) return seen;
    const { remote_host = '', remote_ip = '' } = event.detail;
    if (!isNamed(remote_host) && !isNamed(remote_ip)) return seen;
    if (event.type !== 'email.delivered') {
      return { ...seen, event: { ...event, detail: atRelay(event.detail) } };
    }
    const detail = { ...event.detail, is_hand_off: true };
    return { ...seen, event: { ...event, type: 'email.processed', detail } };
  };
}
