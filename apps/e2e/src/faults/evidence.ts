import { idOf, TOPICS, type DeadLetter } from '@mailtrail/events';
import type { Summary } from '@mailtrail/history';
import type { ApiClient, WebhookEvent } from '@mailtrail/testing';
import type { Cluster } from './cluster';

/** What the cluster holds once it has drained. */
export interface Holdings {
  messages: { id: string; messageId: string; delivered: number; bounced: number }[];
  recipients: { messageId: string; address: string; status: string; deferrals: number }[];
  events: { id: string; messageId: string; address: string; type: string; at: string }[];
  statistics: Summary;
  suppressions: { email: string; reason: string }[];
  deadLetters: DeadLetter[];
  /** The id of each record on `email.events`. */
  published: string[];
}

/** With what its clients saw while the faults went on. */
export interface Evidence extends Holdings {
  webhooks: Map<string, WebhookEvent[]>;
  aheadOfApi: string[];
  polledMessages: string[];
  polledSuppressions: string[];
  mishaps: string[];
}

/** Timelines are read from their tables, since the API would take two requests for each message. */
export async function takeStock(cluster: Cluster, day: string): Promise<Holdings> {
  const { database, kafka } = cluster;
  const api = cluster.apis[0] as ApiClient;
  const consume = async (topic: string): Promise<string[]> =>
    (await kafka.kcat(['-C', '-t', topic, '-e', '-q'])).split('\n').filter(Boolean);

  const messages = await database.query<Holdings['messages'][number]>(
    `SELECT id, message_id_header AS "messageId", delivered_count AS delivered, bounced_count AS bounced
     FROM messages`,
  );
  const events = await database.query<Holdings['events'][number]>(
    `SELECT e.id, message_id_header AS "messageId", address, type, occurred_at AS at
     FROM events e
       LEFT JOIN messages m ON m.id = e.email_id
       LEFT JOIN recipients r ON (r.email_id, r.id) = (e.email_id, e.recipient_id)`,
  );
  return {
    messages: messages.map((message) => ({ ...message, id: idOf('em', message.id) })),
    events: events.map((event) => ({ ...event, id: idOf('ev', event.id) })),
    recipients: await database.query(
      `SELECT message_id_header AS "messageId", address, r.status, deferral_count AS deferrals
       FROM recipients r LEFT JOIN messages m ON m.id = r.email_id`,
    ),
    statistics: (await api.get(`/v1/email/stats/summary?from=${day}&to=${day}`)) as Summary,
    suppressions: (await api.all('/v1/email/suppressions')) as Holdings['suppressions'],
    deadLetters: (await consume(TOPICS.deadLetters))
      .filter((line) => line.includes('"failed_at"'))
      .map((line) => JSON.parse(line) as DeadLetter),
    published: (await consume(TOPICS.events)).flatMap(
      (line) => /"id":"(ev_\w+)"/.exec(line)?.[1] ?? [],
    ),
  };
}
