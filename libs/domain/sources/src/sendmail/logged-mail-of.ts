import { inheritHeaders } from '../labels/header-list';
import type { LoggedMail, Origin } from '../labels/logged-mail';
import type { Envelope } from './envelope';

/** What an envelope's labels can come from. */
export function loggedMailOf(envelope: Envelope): LoggedMail {
  const { arrival, headers, earlier } = envelope;
  return {
    headers: inheritHeaders(earlier?.headers, headers),
    origin: earlier ? earlier.origin : originOf(envelope),
    sender: arrival?.sender,
    hops: earlier ? 2 : 1,
    isPartial: !arrival,
  };
}

function originOf({ arrival, login, isSubmitted }: Envelope): Origin | undefined {
  if (!arrival) return undefined;
  return arrival.via === 'command' || isSubmitted
    ? { isLocal: true }
    : { client: arrival.client, login };
}
