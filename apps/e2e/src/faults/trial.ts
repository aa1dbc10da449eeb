import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebhookReceiver, type ApiClient } from '@mailtrail/testing';
import { Archive } from './archive';
import { NAMED_RELAYS } from './carriers';
import { startCluster, type Cluster } from './cluster';
import { CursorReader } from './cursor-reader';
import { Dice } from './dice';
import { drain } from './drain';
import { takeStock, type Evidence } from './evidence';
import { strike, type Fault, type Struck } from './faults';
import { CHUNK_INTERVAL, Feed, httpShipper, kafkaShipper } from './feed';
import { Gate } from './gate';
import { HostLog } from './host-log';
import { JourneyLogs } from './journey-logs';
import { Ledger } from './ledger';
import { LoadBalancer } from './load-balancer';
import { MailTraffic } from './mail-traffic';
import type { Replay, Scene } from './scene';
import type { ServiceCopy } from './service-copy';
import { UPHEAVALS } from './upheavals';
import { WebhookWitness } from './webhook-witness';

const HOSTS = 6;
const WARM_UP = 3000;
/** Once each group has reported a gap, its other partitions may take this long. */
const REPORTING_TIME = 60_000;

/** A cluster with its clients, and the ledger that it is held to. */
export class Trial {
  readonly ledger = new Ledger();
  readonly struck: Struck[] = [];
  /** The log is of yesterday, so that all of it falls in one day of the statistics. */
  readonly day = new Date(Date.now() - 86_400_000).toISOString().slice(0, 10);
  cluster!: Cluster;
  api!: LoadBalancer;
  witness!: WebhookWitness;
  traffic!: MailTraffic;
  private archive!: Archive;
  private readonly gate = new Gate();
  readers: CursorReader[] = [];
  private readonly closing = new AbortController();
  private readonly releases: (() => Promise<unknown>)[] = [];

  constructor(readonly seed: number) {
    // Every feed, reader and fault may be waiting on it.
    setMaxListeners(0, this.closing.signal);
  }

  /** None until the cluster is up. */
  get copies(): ServiceCopy[] {
    return [...((this.cluster as Cluster | undefined)?.copies.values() ?? [])];
  }

  async open(): Promise<void> {
    const { ledger, seed, closing } = this;
    const defer = (release: () => Promise<unknown>): void => void this.releases.unshift(release);
    this.cluster = await startCluster(seed, defer);
    this.archive = new Archive(this.cluster);
    this.traffic = await MailTraffic.open(
      { cluster: this.cluster, ledger, seed, aborted: closing.signal },
      defer,
    );
    this.api = new LoadBalancer(this.cluster.apis);
    this.witness = new WebhookWitness(this.api, new Dice(this.seed, 'webhooks'));
    const receiver = await WebhookReceiver.start(this.witness.respond);
    defer(() => receiver.stop());
    const api = this.cluster.apis[0] as ApiClient;
    for (const host of NAMED_RELAYS) await api.ok('POST', '/v1/relays', { host });
    // With a rate limit, the copies of `webhooks` count in Redis.
    await receiver.subscribe(api, { rate_limit: 10_000 });
    this.witness.secret = receiver.secret;
    this.readers = [
      new CursorReader(this.api, '/v1/email/messages', 'id'),
      new CursorReader(this.api, '/v1/email/suppressions', 'email'),
    ];
  }

  /** Feeds the cluster so many messages a second, and a sixth as many journeys, and has it send mail, for as long as the faults take. */
  async run(faults: Fault[], rate: number, onStrike?: (fault: Fault) => void): Promise<void> {
    const over = new AbortController();
    const perChunk = Math.max(1, Math.round((rate * CHUNK_INTERVAL) / 1000 / HOSTS));
    await Promise.all([
      ...this.feeds().map((feed) => feed.run(perChunk, over.signal)),
      ...this.readers.map((reader) => reader.run(over.signal, this.closing.signal)),
      this.traffic.run(this.gate, over.signal),
      this.inflict(faults, onStrike).finally(() => over.abort()),
    ]);
  }

  /** Lets the cluster drain, and gathers all that the check needs. */
  async evidence(): Promise<Evidence> {
    const { cluster, copies, witness, api, readers, closing, traffic, struck, archive } = this;
    const drained = new AbortController();
    await Promise.all([
      ...readers.map((reader) => reader.run(drained.signal, closing.signal)),
      this.drain().finally(() => drained.abort()),
    ]);
    await Promise.all(copies.map((copy) => copy.ready()));

    const polledMessages = readers[0]?.seen ?? [];
    const announced = [...witness.taken.values()].flat().map(({ data }) => data.email_id);
    const handedOut = [...polledMessages, ...announced.filter((id) => typeof id === 'string')];
    return {
      ...(await takeStock(cluster, this.day, handedOut, { traffic, struck, archive })),
      webhooks: witness.taken,
      takenInReplay: witness.takenInReplay,
      notFound: [...witness.notFound, ...traffic.witness.notFound],
      polledMessages,
      polledSuppressions: readers[1]?.seen ?? [],
      mishaps: [
        ...api.mishaps,
        ...traffic.api.mishaps,
        ...[...witness.badlySigned, ...traffic.witness.badlySigned].map(
          (id) => `${id} was badly signed`,
        ),
        ...copies.flatMap(({ mishaps }) => mishaps),
        ...copies
          .flatMap(({ log }) => log.match(/^\{"level":"error".*/gm) ?? [])
          .filter((line) => !isOfLostBroker(line, struck)),
      ],
    };
  }

  async close(): Promise<void> {
    this.closing.abort();
    for (const release of this.releases.splice(0)) await release();
  }

  /** Half of the hosts go by HTTP, and half straight to Kafka. */
  private feeds(): Feed[] {
    const start = Date.parse(this.day);
    const hosts = Array.from({ length: HOSTS }, (_, index) => `mta${index + 1}`);
    const logs = [
      ...hosts.map((host) => new HostLog(host, new Dice(this.seed, `${host} log`), start)),
      ...new JourneyLogs(this.seed, start).logs,
    ];
    return logs.map((log, index) => {
      const dice = (purpose: string): Dice => new Dice(this.seed, `${log.host} ${purpose}`);
      const shipper =
        index % 2 ? httpShipper(this.api) : kafkaShipper(this.cluster.kafka, dice('codecs'));
      return new Feed(log, shipper, this.ledger, dice('repeats'), this.gate, this.closing.signal);
    });
  }

  private async drain(): Promise<void> {
    const { cluster, witness, traffic } = this;
    await drain(cluster, () => traffic.follower.settled());
    await Promise.all([witness.settled(), traffic.witness.settled()]);
  }

  private scene(): Scene {
    const { cluster, ledger, archive, gate } = this;
    return {
      cluster,
      ledger,
      archive,
      aborted: this.closing.signal,
      drain: () => this.drain(),
      whenDrained: (work) => gate.whileClosed(() => this.drain().then(work)),
      expectReplay: () => this.expectReplay(),
    };
  }

  private expectReplay(): Replay {
    const [messages, suppressions] = this.readers as [CursorReader, CursorReader];
    const witnesses = [this.witness, this.traffic.witness];
    const inBackup = messages.seen.length;
    return async (work) => {
      for (const witness of witnesses) witness.isReplaying = true;
      // Any suppression can be lifted and made again, if legs meet in another order this time.
      await messages.expectingRepeats(inBackup, () => suppressions.expectingRepeats(0, work));
      for (const witness of witnesses) witness.isReplaying = false;
    };
  }

  private async inflict(faults: Fault[], onStrike?: (fault: Fault) => void): Promise<void> {
    const scene = this.scene();
    const { aborted } = scene;
    const latest = new Map<string, Promise<void>>();
    await sleep(WARM_UP);
    for (const fault of faults) {
      const comesAlone = fault.kind in UPHEAVALS;
      if (comesAlone) await Promise.all(latest.values());
      const striking = (latest.get(fault.target) ?? Promise.resolve()).then(async () => {
        aborted.throwIfAborted();
        onStrike?.(fault);
        this.struck.push(await strike(fault, scene));
      });
      latest.set(fault.target, striking);
      // Without Kafka the consumers are idle, and further faults would catch none at work.
      if (comesAlone || fault.target === 'Kafka') await striking;
      // A fault that fails ends the run at once.
      const gap = sleep(fault.gap, undefined, { signal: aborted });
      await Promise.race([gap, ...[...latest.values()].map((each) => each.then(() => gap))]);
    }
    await Promise.all(latest.values());
  }
}

/** Such a gap must be reported. Any other would be a loss, or a false alarm. */
function isOfLostBroker(line: string, struck: Struck[]): boolean {
  const { cause, time } = JSON.parse(line) as { cause?: string; time: string };
  const at = new Date(time).getTime();
  return (
    cause === 'replaced' &&
    struck.some(
      ({ kind, began, ended }) =>
        kind === 'lose the broker' && at >= began && at <= ended + REPORTING_TIME,
    )
  );
}
