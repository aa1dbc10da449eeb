import type { ClassifyReply } from '@mailtrail/bounces';
import { isAnswerClass, type EmailEventType, type EventDetail } from '@mailtrail/events';
import { keepClass, rejection } from '../provider/failure';
import type { Happening, Sighting } from '../provider/sighting';
import type { SparkPostEvent } from './sparkpost-event';

/** SparkPost's own policies stopped the mail, so no server was tried. */
const REFUSAL_CLASSES = [25, 26];

export function whatHappened(
  event: SparkPostEvent,
  classify: ClassifyReply,
): (Happening & Pick<Sighting, 'pixel'>) | undefined {
  const reply = event.raw_reason ?? event.reason;
  switch (event.type) {
    case 'injection':
      return { type: 'email.accepted' };
    case 'delivery':
      return { type: 'email.delivered', detail: routeOf(event) };
    case 'delay':
      return failure('email.deferred', event, classify);
    case 'bounce':
      if (REFUSAL_CLASSES.includes(event.bounce_class ?? 0)) return refusal(reply);
      return isAnswerClass(event.bounce_class)
        ? failure('email.out_of_band_bounce', event, classify)
        : failure('email.bounced', event, classify);
    case 'out_of_band':
      return failure('email.out_of_band_bounce', event, classify);
    case 'policy_rejection':
      return { ...refusal(reply), formerReason: 'policy_rejection' };
    case 'generation_rejection':
      return { ...refusal(reply), formerReason: 'recipient_suppressed' };
    case 'generation_failure':
      return rejection('generation_failure', reply);
    case 'spam_complaint':
      return { type: 'email.complained', detail: { feedback_type: event.fbtype } };
    case 'open':
    case 'initial_open':
    case 'amp_open':
    case 'amp_initial_open': {
      const { is_prefetched } = event.user_agent_parsed;
      const detail = { ...readerOf(event), is_prefetched };
      return { type: 'email.opened', pixel: event.type, detail };
    }
    case 'click':
    case 'amp_click': {
      const link = { url: event.target_link_url, link_name: event.target_link_name };
      return { type: 'email.clicked', detail: { ...readerOf(event), ...link } };
    }
    case 'link_unsubscribe':
      return { type: 'email.unsubscribed' };
    case 'list_unsubscribe':
      return { type: 'email.list_unsubscribed' };
    default:
      return undefined;
  }
}

/** Each kind of refusal has been SparkPost's way to tell of a suppression, so only the words say. */
function refusal(reply: string | undefined): Happening {
  return rejection(
    /suppress/i.test(reply ?? '') ? 'recipient_suppressed' : 'policy_rejection',
    reply,
  );
}

function failure(type: EmailEventType, event: SparkPostEvent, classify: ClassifyReply): Happening {
  const verdict = keepClass(
    {
      recipient: event.raw_rcpt_to ?? event.rcpt_to,
      reply: event.raw_reason ?? event.reason,
      code: event.error_code,
      temporary: type === 'email.deferred',
      opinion: { class: event.bounce_class, rule: 'sparkpost:bounce_class' },
    },
    classify,
  );
  return { type, detail: { ...verdict, ...routeOf(event) } };
}

function routeOf({ sending_ip, ip_address }: SparkPostEvent): EventDetail {
  return { sending_ip, remote_ip: ip_address };
}

function readerOf({ type, ip_address, user_agent, geo_ip }: SparkPostEvent): EventDetail {
  const is_amp = type.startsWith('amp_') || undefined;
  return { ip_address, user_agent, country: geo_ip.country, is_amp };
}
