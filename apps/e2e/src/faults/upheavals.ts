// Faults that change the cluster's storage under its running services. Each comes alone, and pauses the
// input for a while, since it would by its nature destroy or reorder what is on its way.
import { setTimeout as sleep } from 'node:timers/promises';
import { TOPICS } from '@mailtrail/events';
import { eventually } from '@mailtrail/testing';
import { READERS } from './poison';
import type { Scene } from './scene';

/** How long the load goes on after the backup, at least. */
const SINCE_BACKUP = 5000;
/** Every producer knows of new partitions within this time. */
const UNTIL_KNOWN = 6000;
const GAP_LIMIT = 120_000;

interface Timing {
  downtime: number;
}

export const UPHEAVALS = {
  async 'restore PostgreSQL'({ downtime }: Timing, scene: Scene): Promise<undefined> {
    const { cluster, archive, aborted } = scene;
    const replay = scene.expectReplay();
    await cluster.postgres.backUp();
    await sleep(SINCE_BACKUP + downtime, undefined, { signal: aborted });
    await scene.whenDrained(async () => {
      await archive.identityEvents();
      await replay(async () => {
        await cluster.postgres.restore();
        await cluster.postgres.resume();
        await scene.drain();
      });
    });
  },

  async 'lose the broker'({ downtime }: Timing, scene: Scene): Promise<undefined> {
    const { cluster, archive, aborted } = scene;
    const lostAt = new Date();
    await scene.whenDrained(async () => {
      await archive.keepTopics();
      await cluster.kafka.wipe();
    });
    await sleep(downtime, undefined, { signal: aborted });
    await cluster.kafka.resume();

    await eventually(async () => {
      const reported = await cluster.database.query<{ name: string }>(
        `SELECT consumer_group AS name FROM stream_gaps WHERE cause = 'replaced' AND last_noticed_at > $1`,
        [lostAt],
      );
      const silent = Object.values(READERS)
        .flat()
        .filter((group) => !reported.some(({ name }) => name === group));
      if (silent.length > 0) throw new Error(`no gap was reported for ${silent.join(', ')}`);
    }, GAP_LIMIT);
  },

  /** As the manual says to: the input topic gets one while it is idle, and the others at any time. */
  async 'add partitions'(_: Timing, scene: Scene): Promise<undefined> {
    const { cluster, aborted } = scene;
    for (const topic of Object.keys(READERS).filter((each) => each !== TOPICS.raw))
      await cluster.kafka.addPartitions(topic, 1);
    await sleep(UNTIL_KNOWN, undefined, { signal: aborted });
    await scene.whenDrained(async () => {
      await cluster.kafka.addPartitions(TOPICS.raw, 1);
      await sleep(UNTIL_KNOWN, undefined, { signal: aborted });
    });
  },
};
