import { TOPICS, type DeadLetter } from '@mailtrail/events';
import type { Summary } from '@mailtrail/history';
import { allTimelines, type AllTimelines } from '@mailtrail/history/testing';
import type { ApiClient, WebhookEvent } from '@mailtrail/testing';
import type { Cluster } from './cluster';

/** What the cluster holds once it has drained. */
export interface Holdings extends AllTimelines {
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

  return {
    ...(await allTimelines(database)),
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
