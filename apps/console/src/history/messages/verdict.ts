import type { Recipient, TimelineEvent } from '../../api/types';
import { plural } from '../../text/format';
import type { Tone } from '../../ui/badge';
import { causeOf, REJECTIONS, type Explanation } from './explanations';

export interface Verdict extends Explanation {
  tone: Tone;
  /** The event that decided it. */
  event?: TimelineEvent;
}

/** The answer to "what happened?" for one recipient, from its events, oldest first. */
export function verdictOf(
  { status, deferral_count: deferrals }: Pick<Recipient, 'status' | 'deferral_count'>,
  events: TimelineEvent[],
): Verdict {
  const last = (type: TimelineEvent['type']): TimelineEvent | undefined =>
    events.findLast((event) => event.type === type);

  switch (status) {
    case 'complained':
      return {
        tone: 'alarm',
        title: 'The recipient reported it as spam',
        meaning: 'It arrived, and their mailbox provider passed the complaint on to you.',
        advice:
          'Send them no more marketing mail. If complaints are frequent, look at how these people came to be on your list.',
      };
    case 'bounced': {
      const event = last('email.bounced');
      const cause = causeOf(event ?? {});
      const end =
        deferrals > 0 ? ` It failed for good after ${plural(deferrals, 'deferral')}.` : '';
      return { ...cause, tone: 'bad', event, meaning: cause.meaning + end };
    }
    case 'rejected': {
      const event = last('email.rejected');
      return { ...REJECTIONS[event?.rejection_reason ?? 'policy_rejection'], tone: 'plain', event };
    }
    case 'deferred': {
      const event = last('email.deferred');
      const { title, meaning } = causeOf(event ?? {});
      return {
        tone: 'wait',
        event,
        title,
        meaning: `${meaning} It has not failed yet.`,
        advice:
          'Wait, and do not send it again. The sending server retries by itself, usually for some days, and then it is delivered or bounces.',
      };
    }
    case 'delivered': {
      const event = last('email.out_of_band_bounce');
      if (event) {
        const cause = causeOf(event);
        const meaning = `The server took the message at first, and sent a bounce back later. ${cause.meaning}`;
        return { ...cause, tone: 'bad', event, meaning };
      }
      return {
        tone: 'good',
        event: last('email.delivered'),
        title: 'The receiving server took it',
        meaning: 'Which folder it went to is not something that a sender is told.',
        advice:
          "If they cannot find it, have them look in spam and quarantine. Their administrator can trace it by the time and the server's reply.",
      };
    }
    case 'accepted':
    case 'processed':
      return {
        tone: 'plain',
        title: 'No attempt is known yet',
        meaning:
          'The message is waiting at the sending server, or the rest of its log has not come in.',
        advice:
          "If this lasts more than a few minutes, look at that server's queue, and whether the message is on hold.",
      };
  }
}
