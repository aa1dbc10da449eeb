import { TOPICS, type DeadLetter, type EmailCorrection, type EmailEvent } from '@mailtrail/events';
import type { Summary } from '@mailtrail/history';
import { allTimelines, type AllTimelines } from '@mailtrail/history/testing';
import type { ApiClient, WebhookEvent } from '@mailtrail/testing';
import type { Cluster } from './cluster';
import type { NotFound } from './webhook-witness';

/** What the cluster holds once it has drained. */
export interface Holdings extends AllTimelines {
  statistics: Summary;
  suppressions: { email: string; reason: string }[];
  deadLetters: DeadLetter[];
  /** Each record on `email.events`. */
  published: EmailEvent[];
  corrections: EmailCorrection[];
  /** Each id that a client was given and that is no message's own, and the id that the API answers it with. */
  formerIds: Map<string, string | undefined>;
}

/** With what its clients saw while the faults went on. */
export interface Evidence extends Holdings {
  webhooks: Map<string, WebhookEvent[]>;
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
): Promise<Holdings> {
  const { database, kafka } = cluster;
  const api = cluster.apis[0] as ApiClient;
  // Poison lacks the field.
  const consume = async <Value>(topic: string, field: keyof Value & string): Promise<Value[]> =>
    (await kafka.kcat(['-C', '-t', topic, '-e', '-q']))
      .split('\n')
      .filter((line) => line.includes(`"${field}"`))
      .map((line) => JSON.parse(line) as Value);

  const timelines = await allTimelines(database);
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
    deadLetters: await consume<DeadLetter>(TOPICS.deadLetters, 'failed_at'),
    published: await consume<EmailEvent>(TOPICS.events, 'recorded_at'),
    corrections: await consume<EmailCorrection>(TOPICS.corrections, 'corrected_at'),
  };
}
