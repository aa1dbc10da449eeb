// Where mail is while its fate is not known. A status alone does not tell that.
import type { RecipientStatus } from '@mailtrail/events';
import type { PathLeg } from '@mailtrail/lifecycle';
import { carrierName, carrierOf, providerReached } from './carriers';
import type { Verdict } from './verdict-schema';

export interface Standing {
  status: RecipientStatus;
  path: PathLeg[];
  handed_to: string | null;
  held_at: string | null;
}

const OPEN: RecipientStatus[] = ['accepted', 'processed', 'deferred'];
const UNDECIDED = { tone: 'info', reply: null, event_id: null, awaited_provider: null } as const;

/** Gives nothing if the status says it all. */
export function whereaboutsOf({
  status,
  path,
  handed_to: relay,
  held_at: heldAt,
}: Standing): Verdict | undefined {
  const last = path.at(-1);
  const taken = {
    ...UNDECIDED,
    reply: last?.reply ?? null,
    occurred_at: last?.occurred_at ?? null,
    awaited_provider: last?.next_carrier ?? null,
  };

  const provider = status === 'delivered' && providerReached(path);
  if (provider) {
    const name = carrierName(provider);
    return {
      ...taken,
      label: `Reached ${name}`,
      title: `It reached ${name}, and the rest is not known`,
      meaning: `${name} took it in order to send it on. Whether the recipient's own server took it is known only there.`,
      advice: howToSeeMore(provider),
    };
  }
  if (!OPEN.includes(status)) return undefined;

  if (heldAt) {
    const holder = path.findLast(({ outcome }) => outcome === 'held');
    return {
      ...UNDECIDED,
      label: 'On hold',
      tone: 'wait',
      occurred_at: heldAt,
      title: 'It is on hold in the queue',
      meaning:
        'A rule, a filter or a person has stopped it. It waits for an operator to release or delete it.',
      advice: `Ask whoever runs ${holder?.host ?? 'the sending server'} why it is held. ${howToRelease(holder)}If you send it again and it is released, it arrives twice.`,
    };
  }
  if (relay) {
    return {
      ...taken,
      label: 'Handed on',
      title: `Handed to ${relay}, nothing heard since`,
      meaning: 'That relay took it. It may since have been delivered or have failed.',
      advice: last?.next_carrier
        ? howToSeeMore(last.next_carrier)
        : "Have that relay's log or events sent to Mailtrail, and the rest appears here. Until then, look there for the id in its reply.",
    };
  }
  // An earlier carrier's deferral is over once the next one has the mail.
  if (path.length > 1 && last?.outcome === 'queued') {
    return {
      ...UNDECIDED,
      label: 'Handed on',
      occurred_at: last.received_at,
      title: 'The next carrier has it',
      meaning: `${carrierOf(last)} received it, and no outcome there is known yet.`,
      advice: 'If this lasts more than a few minutes, look for it there by its id.',
    };
  }
  return undefined;
}

function howToSeeMore(provider: string): string {
  return `The rest appears here once the events of ${carrierName(provider)} come in through a source.`;
}

function howToRelease(leg: PathLeg | undefined): string {
  // An id is someone else's text, and this may be pasted into a shell.
  if (!leg?.id || !/^\w[\w-]*$/.test(leg.id)) return '';
  if (leg.carrier === 'postfix') return `The command "postsuper -H ${leg.id}" releases it. `;
  if (leg.carrier === 'sendmail') return `The command "sendmail -qQ -qI${leg.id} -Q" releases it. `;
  return leg.carrier === 'exim' ? `The command "exim -Mt ${leg.id}" releases it. ` : '';
}
