import { setTimeout as sleep } from 'node:timers/promises';
import { SERVICES, type Cluster } from './cluster';
import { Dice } from './dice';
import { produce } from './feed';
import { poisonValues, READERS } from './poison';
import type { Scene } from './scene';
import type { ServiceCopy } from './service-copy';
import { UPHEAVALS } from './upheavals';

/** A consumer's session ends after 10 seconds without a heartbeat. */
const PAST_THE_SESSION = 13_000;
const AIM_LIMIT = 3000;

export interface Fault {
  number: number;
  kind: Kind;
  /** A copy's name, or a server's. A target has one fault at a time. */
  target: string;
  /** Until the target is started again, in milliseconds. */
  downtime: number;
  /** After this long the next fault may begin, whether or not this one is over. */
  gap: number;
}

/** What a strike found. */
interface Hit {
  /** Its target had a transaction open, or was waiting for the answer to a mail. */
  isAtWork?: boolean;
  /** The process, and the moment from which it ran no more. */
  killed?: { pid: number; at: number };
}

export interface Struck extends Fault, Hit {
  began: number;
  ended: number;
}

type Strike = (fault: Fault, scene: Scene) => Promise<Hit | undefined>;

const restart =
  (server: 'kafka' | 'postgres', signal: NodeJS.Signals): Strike =>
  async ({ downtime }, { cluster, aborted }) => {
    await cluster[server].crash(signal);
    await sleep(downtime, undefined, { signal: aborted });
    await cluster[server].resume();
    return undefined;
  };

const STRIKES = {
  async 'kill -9 a service'({ target, downtime }, { cluster, aborted }) {
    const copy = cluster.copies.get(target) as ServiceCopy;
    const { isAtWork, at } = await freezeAtWork(copy, cluster);
    const killed = { pid: copy.pid, at };
    await copy.stop('SIGKILL');
    await sleep(downtime, undefined, { signal: aborted });
    await copy.start();
    return { isAtWork, killed };
  },

  async 'freeze a service'({ target, downtime }, { cluster, aborted }) {
    const copy = cluster.copies.get(target) as ServiceCopy;
    const { isAtWork } = await freezeAtWork(copy, cluster);
    await sleep(PAST_THE_SESSION + downtime, undefined, { signal: aborted });
    copy.signal('SIGCONT');
    return { isAtWork };
  },

  async 'stop a service'({ target }, { cluster, aborted }) {
    const copy = cluster.copies.get(target) as ServiceCopy;
    const status = await copy.stop('SIGTERM');
    if (status !== 0) copy.mishaps.push(`${target} answered SIGTERM with exit status ${status}`);
    aborted.throwIfAborted();
    await copy.start();
    return undefined;
  },

  'kill -9 Kafka': restart('kafka', 'SIGKILL'),
  'restart Kafka': restart('kafka', 'SIGTERM'),
  'kill -9 PostgreSQL': restart('postgres', 'SIGKILL'),
  'restart PostgreSQL': restart('postgres', 'SIGINT'),

  async 'empty Redis'(_, { cluster }) {
    await cluster.redis.flush();
    return undefined;
  },

  async 'poison every topic'({ number }, { cluster, ledger, aborted }) {
    for (const topic of Object.keys(READERS)) {
      const values = poisonValues(`poison-${number}`);
      while (!(await produce(cluster.kafka, topic, values, '-k', `poison-${number}`))) {
        await sleep(500, undefined, { signal: aborted });
      }
      ledger.poisons.push(...values.map((value) => ({ topic, value })));
    }
    return undefined;
  },

  ...UPHEAVALS,
} satisfies Record<string, Strike>;

export type Kind = keyof typeof STRIKES;
export const KINDS = Object.keys(STRIKES) as Kind[];

/** A round of thirty faults has each kind once, and these. The first round begins with the kinds. */
const EXTRAS: Kind[] = [
  ...Array<Kind>(12).fill('kill -9 a service'),
  ...Array<Kind>(4).fill('freeze a service'),
  'stop a service',
  'poison every topic',
];

export function planFaults(seed: number, count: number): Fault[] {
  const dice = new Dice(seed, 'faults');
  const kinds = [...dice.shuffled(KINDS), ...dice.shuffled(EXTRAS)];
  while (kinds.length < count) kinds.push(...dice.shuffled([...KINDS, ...EXTRAS]));
  // Each kind goes round the services, so that none is spared.
  const turns = new Map(KINDS.map((kind) => [kind, dice.between(0, 3)]));
  return kinds.slice(0, count).map((kind, index) => {
    const turn = turns.get(kind) ?? 0;
    turns.set(kind, turn + 1);
    const copy = `${SERVICES[turn % SERVICES.length]}-${dice.between(1, 2)}`;
    return {
      number: index + 1,
      kind,
      target: kind.endsWith('service') ? copy : (kind.split(' ').at(-1) as string),
      downtime: dice.between(0, 3000),
      gap: dice.between(1000, 5000),
    };
  });
}

export async function strike(fault: Fault, scene: Scene): Promise<Struck> {
  const began = Date.now();
  const hit: Hit | undefined = await STRIKES[fault.kind](fault, scene);
  return { ...fault, ...hit, began, ended: Date.now() };
}

/**
 * A copy is idle most of the time, and a fault then proves little. So it is stopped and let go again
 * until it is found with a transaction open or a mail on the wire, or for a few seconds. It is left
 * stopped.
 */
async function freezeAtWork(
  copy: ServiceCopy,
  { database, smtp }: Cluster,
): Promise<{ isAtWork: boolean; at: number }> {
  for (const deadline = Date.now() + AIM_LIMIT; ;) {
    copy.signal('SIGSTOP');
    const at = Date.now();
    const open = await database
      .query(
        'SELECT FROM pg_stat_activity WHERE application_name = $1 AND xact_start IS NOT NULL',
        [copy.name],
      )
      .catch(() => []);
    const isAtWork = open.length > 0 || smtp.owesAnswerTo(copy.name);
    if (isAtWork || Date.now() > deadline) return { isAtWork, at };
    copy.signal('SIGCONT');
    await sleep(5);
  }
}
