// Observations of the legs of one mail, a few words each. Times are in seconds after noon on 10 June.
import {
  newId,
  type EmailEventType,
  type EventDetail,
  type MessageFacts,
  type Observation,
  type Occurrence,
} from '@mailtrail/events';

export interface Carried extends Partial<MessageFacts> {
  /** When the carrier took the mail. */
  at?: number;
}

/** `at` is by default a second after the carrier took the mail. */
export type Step = Partial<Occurrence> & { at?: number };

export interface TestLeg {
  emailId: string;
  /** What the carrier answers when it takes the mail. */
  answer: EventDetail;
  tell(type: EmailEventType, step?: Step): Observation;
  handsTo(next: TestLeg, step?: Step): Observation;
  bounces(step?: Step): Observation;
}

export const secondsOn = (seconds: number): string =>
  new Date(Date.UTC(2026, 5, 10, 12) + seconds * 1000).toISOString();

/** A Postfix host's leg of the mail `one@shop.example`. */
export function postfixLeg(workspaceId: string, host: string, id: string, more?: Carried): TestLeg {
  const facts = { carrier: 'postfix', host, queue_ids: [id], ...more };
  const answer = { remote_host: `${host}.shop.example`, response: `250 Ok: queued as ${id}` };
  return testLeg(workspaceId, facts, answer);
}

export function sesLeg(workspaceId: string, serial: number, more?: Carried): TestLeg {
  const id = `0102019eb1675600-5e1f-${String(serial).padStart(6, '0')}`;
  const facts = { carrier: 'ses', message_id_header: undefined, labels: { source_message_id: id } };
  const answer = { remote_host: 'email-smtp.eu-west-1.amazonaws.com', response: `250 Ok ${id}` };
  return testLeg(workspaceId, { ...facts, ...more }, answer);
}

export function mailgunLeg(workspaceId: string, more?: Carried): TestLeg {
  const answer = { remote_host: 'smtp.mailgun.org', response: '250 Great success' };
  return testLeg(workspaceId, { carrier: 'mailgun', ...more }, answer);
}

export function testLeg(workspaceId: string, carried: Carried, answer: EventDetail = {}): TestLeg {
  const { at: arrival = 0, ...facts } = carried;
  const emailId = newId('em');
  const accepted_at = secondsOn(arrival);
  const message = { accepted_at, message_id_header: 'one@shop.example', queue_ids: [], tags: [] };
  const tell = (type: EmailEventType, { at = arrival + 1, ...step }: Step = {}): Observation => ({
    workspace_id: workspaceId,
    email_id: emailId,
    message: { ...message, ...facts },
    event: {
      id: newId('ev'),
      type,
      occurred_at: secondsOn(at),
      processed_at: accepted_at,
      recipient: 'ann@example.com',
      detail: {},
      ...step,
    },
  });
  const hard = { bounce_type: 'hard', bounce_description: '550 No such user' } as const;
  return {
    emailId,
    answer,
    tell,
    handsTo: (next, step) =>
      tell('email.delivered', { ...step, detail: { ...next.answer, ...step?.detail } }),
    bounces: (step) => tell('email.bounced', { ...step, detail: { ...hard, ...step?.detail } }),
  };
}
