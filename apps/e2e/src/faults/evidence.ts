import { TOPICS, type DeadLetter, type EmailCorrection, type EmailEvent } from '@mailtrail/events';
import type { Summary } from '@mailtrail/history';
import { allTimelines, type AllTimelines } from '@mailtrail/history/testing';
import type { ApiClient, WebhookEvent } from '@mailtrail/testing';
import type { Archive, IdentityEventRow } from './archive';
import type { Cluster } from './cluster';
import type { Struck } from './faults';
import type { Arrival } from './mail-server';
import type { MailTraffic } from './mail-traffic';
import type { NotFound } from './webhook-witness';

interface History extends AllTimelines {
  /** Each record on `email.events`. */
  published: EmailEvent[];
  corrections: EmailCorrection[];
}

/** Of the workspace that sends mail. */
export interface MailEvidence extends History {
  /** The ids in the API's list of messages, which has those with no timeline too. */
  listed: string[];
  identityEvents: IdentityEventRow[];
  webhooks: Map<string, WebhookEvent[]>;
  arrivals: Arrival[];
  struck: Struck[];
}

/** What the cluster holds once it has drained. All but `mail` is of the workspace that takes logs. */
export interface Holdings extends History {
  mail: MailEvidence;
  statistics: Summary;
  suppressions: { email: string; reason: string }[];
  deadLetters: DeadLetter[];
  /** Each id that a client was given and that is no message's own, and the id that the API answers it with. */
  formerIds: Map<string, string | undefined>;
}

/** With what its clients saw while the faults went on. */
export interface Evidence extends Holdings {
  webhooks: Map<string, WebhookEvent[]>;
  takenInReplay: Set<WebhookEvent>;
  notFound: NotFound[];
  polledMessages: string[];
  polledSuppressions: string[];
  mishaps: string[];
}

/** Timelines are read from their tables, since the API would take two requests for each message. */
export async function takeStock(
  cluster: Cluster,
  day: string,
  idsHandedOut: string[],
  { traffic, struck, archive }: { traffic: MailTraffic; struck: Struck[]; archive: Archive },
): Promise<Holdings> {
  const { database } = cluster;
  const api = cluster.apis[0] as ApiClient;

  const all = {
    ...(await allTimelines(database)),
    published: await archive.records<EmailEvent>(TOPICS.events, 'recorded_at'),
    corrections: await archive.records<EmailCorrection>(TOPICS.corrections, 'corrected_at'),
  };
  const listed = ((await traffic.first.all('/v1/email/messages')) as { id: string }[]).map(
    ({ id }) => id,
  );
  const [timelines, mail] = split(all, new Set(listed));
  const current = new Set(timelines.messages.map(({ id }) => id));
  const formerIds: Holdings['formerIds'] = new Map();
  for (const id of new Set(idsHandedOut.filter((each) => !current.has(each)))) {
    const { body } = await api.call('GET', `/v1/email/messages/${id}`);
    formerIds.set(id, (body as { id?: string }).id);
  }

  return {
    ...timelines,
    formerIds,
    statistics: (await api.get(`/v1/email/stats/summary?from=${day}&to=${day}`)) as Summary,
    suppressions: (await api.all('/v1/email/suppressions')) as Holdings['suppressions'],
    deadLetters: await archive.records<DeadLetter>(TOPICS.deadLetters, 'failed_at'),
    mail: {
      ...mail,
      listed,
      identityEvents: await archive.identityEvents(),
      webhooks: traffic.witness.taken,
      arrivals: cluster.smtp.arrivals,
      struck,
    },
  };
}

/** Gives what is not about these sends, and what is. Nothing is left out of both. */
function split(all: History, sends: Set<string | undefined>): [History, History] {
  const headers = new Set(all.messages.filter(({ id }) => sends.has(id)).map((m) => m.messageId));
  const part = (isSent: boolean): History => ({
    messages: all.messages.filter(({ id }) => sends.has(id) === isSent),
    recipients: all.recipients.filter(({ messageId }) => headers.has(messageId) === isSent),
    events: all.events.filter(({ emailId }) => sends.has(emailId) === isSent),
    published: all.published.filter(({ email_id }) => sends.has(email_id) === isSent),
    corrections: all.corrections.filter(
      ({ before, after }) => sends.has((after ?? before)?.email_id) === isSent,
    ),
  });
  return [part(false), part(true)];
}
