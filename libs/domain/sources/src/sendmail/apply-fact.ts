import { keyOf, valuesOf } from '../by-recipient';
import { noteHold, noteRelease } from '../hold-times';
import { withHeader } from '../labels/header-list';
import { discard, leadsNowhere, noteExpansion, tellActions } from './aliases';
import { applyAttempt, type Surroundings } from './apply-attempt';
import { reject, retell, tellEnding, tellHold } from './endings';
import { waitingIn, type Envelope } from './envelope';
import type { HostLog } from './host-log';
import type { SendmailEvent } from './observe';
import { QUEUE_ID } from './queue-id';
import type { Arrival, Fact } from './sendmail-line';

const MAX_REFUSALS = 100;
/** A deferral this close to `done` was the last attempt. */
const SAME_RUN = 60_000;
const MADE_UP_HEADER = new RegExp(String.raw`^\d{12}\.${QUEUE_ID}@`);

/**
 * Moves an envelope on by one line, and says what that line revealed. An envelope only moves forward,
 * so reading a line again reveals the same or nothing.
 */
export function applyFact(
  envelope: Envelope,
  fact: Fact,
  at: number,
  around: Surroundings & { includeRefused?: boolean },
): SendmailEvent[] {
  const { log } = around;
  switch (fact.kind) {
    case 'arrival':
      return applyArrival(envelope, fact, at, around);

    case 'attempt':
      return applyAttempt(envelope, fact, at, around);

    case 'header': {
      const { headers } = envelope;
      envelope.headers = withHeader(headers, fact.header);
      return envelope.headers === headers ? [] : retell(envelope, at);
    }

    case 'login':
      if (envelope.login !== undefined) return [];
      envelope.login = fact.login;
      return retell(envelope, at);

    case 'refusal':
      if (fact.isLocal) log.noteLocal(fact.address ?? '');
      if (fact.address === undefined) envelope.refusal = fact;
      else if (fact.verdict !== 'temporary' && (envelope.refusals?.length ?? 0) < MAX_REFUSALS) {
        (envelope.refusals ??= []).push({ ...fact, at });
      }
      return [];

    case 'expanded':
      if (fact.address.isBracketed) log.noteLocal(fact.address.text);
      noteExpansion(envelope, fact.address, fact.into);
      return leadsNowhere(fact.address, fact.into)
        ? [discard(envelope, fact.address.text, at)]
        : retell(envelope, at);

    case 'added':
      (envelope.added ??= {})[keyOf(fact.address)] = true;
      return [];

    case 'removed':
      envelope.hasRemovals = true;
      return [reject(envelope, fact.address, { text: 'removed by a milter', at })];

    case 'split':
      return fact.ids.flatMap((id) => split(envelope, id, log, at));

    case 'notice':
      log.open(fact.id).isNotice = true;
      if (fact.isExpiry) envelope.ending ??= { kind: 'expired', text: 'Cannot send message', at };
      return [];

    case 'done': {
      // A sender can ask for no notice, and the envelope's end is then the only sign of its expiry.
      const waiting = waitingIn(envelope);
      if (waiting.some(({ lastDeferral }) => at - (lastDeferral?.at ?? 0) < SAME_RUN)) {
        envelope.ending ??= { kind: 'expired', text: 'Cannot send message', at };
      }
      return [];
    }

    case 'discarded':
    case 'lost':
      envelope.ending ??= { kind: fact.kind, text: fact.text, at };
      return [];

    case 'quarantined':
      return noteHold((envelope.hold ??= {}), at) ? tellHold(envelope, at) : [];

    case 'released':
      return noteRelease((envelope.hold ??= {}), at) ? tellHold(envelope, at) : [];
  }
}

/** What follows from all of an envelope's lines so far, and from none of them alone. */
export function settle(envelope: Envelope, { classify }: Surroundings): SendmailEvent[] {
  return [...tellActions(envelope), ...tellEnding(envelope, classify)];
}

function applyArrival(
  envelope: Envelope,
  { sender, size, recipientCount, messageId, via, client }: Arrival,
  at: number,
  { log, includeRefused }: Surroundings & { includeRefused?: boolean },
): SendmailEvent[] {
  envelope.arrival ??= { sender, size, recipientCount, messageId, via, at };
  envelope.arrival.client ??= client;
  if (messageId && via === 'command') log.noteSubmission(messageId);
  if (messageId && via === 'loopback') {
    if (log.wasSubmitted(messageId)) envelope.isSubmitted = true;
    // The submission program's notices reach the daemon as ordinary mail from nobody.
    if (sender === '' && MADE_UP_HEADER.test(messageId)) envelope.isNotice = true;
  }

  // Refusals that no mail followed are mostly strangers' spam.
  const isTaken = recipientCount > 0 && size !== 0;
  const refusals = (envelope.refusals ?? []).filter(({ verdict }) =>
    verdict === 'discard' ? isTaken : isTaken ? !envelope.isSubmitted : includeRefused,
  );
  envelope.refusals = undefined;
  return retell(envelope, at).concat(
    refusals.map((refusal) => reject(envelope, refusal.address ?? '', refusal)),
  );
}

function split(parent: Envelope, id: string, log: HostLog, at: number): SendmailEvent[] {
  if (id === parent.id) return [];
  const child = log.open(id);
  // One whose later lines were read first has been told under its own id, and keeps that.
  if (valuesOf(child.recipients).length === 0) child.splitFrom ??= parent.splitFrom ?? parent.id;
  const { arrival, isNotice, hasRemovals, submission } = parent;
  // A table that is kept in pages cannot be cloned as it is.
  const [origins, leadsToAddresses, added] = [
    parent.origins,
    parent.leadsToAddresses,
    parent.added,
  ].map((table) => table && { ...table });
  const shared = { arrival, isNotice, origins, leadsToAddresses, added, hasRemovals, submission };
  const { headers, login, earlier, isSubmitted } = parent;
  Object.assign(child, structuredClone(shared), { headers, login, earlier, isSubmitted });
  return retell(child, at);
}
