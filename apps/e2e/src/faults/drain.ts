import { setTimeout as sleep } from 'node:timers/promises';
import { TOPICS } from '@mailtrail/events';
import { loadKafkaOptions, loadSettings, type KafkaOptions } from '@mailtrail/settings';
import { KafkaStream } from '@mailtrail/stream';
import { eventually, recordingLogger } from '@mailtrail/testing';
import type { Cluster } from './cluster';
import { READERS } from './poison';

/** A stage is stuck once it has got no further for this long. */
const PATIENCE = 120_000;

/**
 * Waits until the cluster itself has nothing left to do, one stage after another. It does not wait
 * for the right answers, so a loss shows at once.
 */
export async function drain(
  { env, database }: Cluster,
  visitsMade: () => Promise<void>,
): Promise<void> {
  const rows = (from: string) => async () =>
    Number((await database.query<{ count: string }>(`SELECT count(*) FROM ${from}`))[0]?.count);

  const stream = new KafkaStream(
    loadKafkaOptions(loadSettings(env)) as KafkaOptions,
    database,
    recordingLogger(),
  );
  try {
    await untilNone('sends are queued', rows('queued_sends'));
    await untilNone('outreach mails are queued', rows('outreach_pending'));
    await visitsMade();
    for (const outbox of ['observation_outbox', 'identity_outbox']) {
      await untilNone(`rows are in ${outbox}`, rows(outbox));
    }
    for (const [topic, groups] of Object.entries(READERS)) {
      if (topic === TOPICS.suppressions) {
        await untilNone('suppressions are unannounced', rows('suppression_outbox'));
      }
      for (const group of groups) {
        await untilNone(`records wait for ${group}`, async () =>
          (await stream.positions(group, topic)).reduce(
            (sum, { next, end }) => sum + end - next,
            0,
          ),
        );
      }
    }
    await untilNone('webhooks are unsent', rows('webhook_deliveries WHERE finished_at IS NULL'));
  } finally {
    await stream.close();
  }
}

async function untilNone(what: string, count: () => Promise<number>): Promise<void> {
  for (let least = Infinity; least > 0;) {
    const before = least;
    least = await eventually(
      async () => {
        const left = await count();
        if (left >= before) throw new Error(`the cluster does not drain: ${left} ${what}`);
        return left;
      },
      PATIENCE,
      250,
    );
    if (least > 0) await sleep(250);
  }
}
