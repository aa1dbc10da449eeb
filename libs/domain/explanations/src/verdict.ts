import type { EmailEventType } from '@mailtrail/events';
import { lateBounceIn, type EventView } from '@mailtrail/lifecycle';
import { causeOf, needsMending } from './causes';
import type { Explanation } from './explanation';
import { rejectionOf } from './rejections';
import { relayTroubleIn } from './relay-troubles';
import type { Verdict } from './verdict-schema';
import { whereaboutsOf, type Standing } from './whereabouts';

type Judged = Standing & { deferral_count: number };
type Finding = Explanation & Pick<Verdict, 'label' | 'tone'> & { event?: EventView };

/**
 * The answer to "what happened?" for one recipient, from its events, oldest first. Opens, clicks,
 * unsubscribes and complaints may be left out of those.
 */
export function verdictOf(recipient: Judged, events: EventView[]): Verdict {
  const hasEnded = ['complained', 'bounced', 'rejected'].includes(recipient.status);
  const lateBounce = hasEnded ? undefined : lateBounceIn(events);
  if (lateBounce) return toVerdict(bouncedLater(recipient, lateBounce));
  return whereaboutsOf(recipient) ?? toVerdict(findingOn(recipient, events));
}

function toVerdict({ title, label, tone, meaning, advice, event }: Finding): Verdict {
  return {
    title,
    label,
    tone,
    meaning,
    advice,
    reply: event?.bounce_description ?? event?.response ?? null,
    event_id: event?.id ?? null,
    occurred_at: event?.occurred_at ?? null,
    awaited_provider: null,
  };
}

function findingOn(recipient: Judged, events: EventView[]): Finding {
  const { status, path } = recipient;
  const last = (type: EmailEventType): EventView | undefined =>
    events.findLast((event) => event.type === type);

  switch (status) {
    case 'complained':
      return {
        label: 'Complained',
        tone: 'alarm',
        title: 'The recipient reported it as spam',
        meaning: 'It arrived, and their mailbox provider passed the complaint on to you.',
        advice:
          'Send them no more marketing mail. If complaints are frequent, look at how these people came to be on your list.',
      };
    case 'bounced':
      return bounced(recipient, last('email.bounced'), last('email.delivered'));
    case 'rejected': {
      const event = last('email.rejected');
      return { ...rejectionOf(event ?? {}, path), label: 'Rejected', tone: 'plain', event };
    }
    case 'deferred':
      return deferred(recipient, last('email.deferred'));
    case 'delivered':
      return {
        label: 'Delivered',
        tone: 'good',
        event: last('email.delivered'),
        title: 'The receiving server took it',
        meaning: 'Which folder it went to is not something that a sender is told.',
        advice:
          "If they cannot find it, have them look in spam and quarantine. Their administrator can trace it by the time and the server's reply.",
      };
    case 'accepted':
    case 'processed':
      return {
        label: status === 'accepted' ? 'Accepted' : 'Pending',
        tone: 'plain',
        title: 'No outcome is known yet',
        meaning:
          "The message may be waiting in the sending server's queue, or be in a content filter or its quarantine. Or the rest of its log has not come in.",
        advice:
          "If this lasts more than a few minutes, look for it in that server's queue. If it has left, look in the filter's log and quarantine, and have that log sent to Mailtrail too.",
      };
  }
}

function bounced(
  { path, deferral_count: deferrals }: Judged,
  event: EventView | undefined,
  delivery: EventView | undefined,
): Finding {
  const { title, meaning, advice } = causeOf(event ?? {}, path);
  const finding = { label: 'Bounced', tone: 'bad', event, title } as const;
  if (delivery) {
    return {
      ...finding,
      meaning: `${meaning} But a delivery was reported afterwards, so it may well have arrived. The status follows the first outcome.`,
      advice: 'Ask the recipient whether it came, before you send it again.',
    };
  }
  const tries = deferrals === 1 ? '1 deferral' : `${deferrals} deferrals`;
  return {
    ...finding,
    meaning: deferrals > 0 ? `${meaning} It failed for good after ${tries}.` : meaning,
    advice: relayTroubleIn(event ?? {}) ? `${advice} Then send it again.` : advice,
  };
}

function deferred({ path }: Judged, event: EventView | undefined): Finding {
  const { title, meaning, advice } = causeOf(event ?? {}, path);
  return {
    label: 'Deferred',
    tone: 'wait',
    event,
    title,
    meaning: `${meaning} It has not failed yet.`,
    advice: needsMending(event ?? {})
      ? `${advice} Do not send it again, since the sending server keeps trying for a time.`
      : 'Wait, and do not send it again. Unless it is put on hold, the sending server retries by itself, usually for some days, and then it is delivered or bounces.',
  };
}

function bouncedLater({ path }: Judged, event: EventView): Finding {
  const cause = causeOf(event, path);
  const meaning = `The server took the message at first, and sent a bounce back later. ${cause.meaning}`;
  return { ...cause, label: 'Bounced later', tone: 'bad', event, meaning };
}
