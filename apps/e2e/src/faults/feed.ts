import { setTimeout as sleep } from 'node:timers/promises';
import { TOPICS } from '@mailtrail/events';
import type { TestKafka } from '@mailtrail/testing';
import type { Dice } from './dice';
import type { Gate } from './gate';
import type { Ledger, TrueMessage } from './ledger';
import type { LoadBalancer } from './load-balancer';

export const CHUNK_INTERVAL = 500;
const CODECS = ['none', 'gzip', 'snappy', 'lz4', 'zstd'];

export interface Chunk {
  lines: string[];
  /** The messages whose last line is among them. */
  finished: TrueMessage[];
}

export interface Log {
  host: string;
  /** The lines of about so many more messages. */
  next(messages: number): Chunk;
  /** The rest of every message that has begun. */
  end(): Chunk;
}

/** Answers whether the lines were acknowledged. If not, any first part of them may have arrived. */
export type Shipper = (host: string, lines: string[]) => Promise<boolean>;

export function httpShipper(api: LoadBalancer): Shipper {
  return async (_, lines) =>
    (await api.call('POST', '/v1/ingest', lines.join('\n')))?.status === 202;
}

/** One line to a record, as rsyslog sends them. */
export function kafkaShipper(kafka: TestKafka, dice: Dice): Shipper {
  return (host, lines) => produce(kafka, TOPICS.raw, lines, '-k', host, '-z', dice.pick(CODECS));
}

export function produce(
  kafka: TestKafka,
  topic: string,
  values: string[],
  ...flags: string[]
): Promise<boolean> {
  // The wait makes one batch of them. Of two, the first could time out and the second arrive.
  const settings = ['acks=all', 'max.in.flight=1', 'message.timeout.ms=5000', 'linger.ms=100'];
  return kafka
    .kcat(['-P', '-t', topic, ...settings.flatMap((s) => ['-X', s]), ...flags], values.join('\n'))
    .then(
      () => true,
      () => false,
    );
}

/** Ships one host's log in order, and enters in the ledger what has been acknowledged. */
export class Feed {
  private readonly shipped: string[][] = [];

  constructor(
    private readonly log: Log,
    private readonly shipper: Shipper,
    private readonly ledger: Ledger,
    private readonly dice: Dice,
    private readonly gate: Gate,
    /** Gives up on the run. */
    private readonly aborted: AbortSignal,
  ) {}

  /** The log grows during an outage too, and is caught up with afterwards. */
  async run(messagesPerChunk: number, until: AbortSignal): Promise<void> {
    for (let due = Date.now(); !until.aborted; due += CHUNK_INTERVAL) {
      if (due > Date.now()) await sleep(due - Date.now());
      await this.enter(this.log.next(messagesPerChunk));
      if (this.dice.percent(10)) {
        const lines = this.dice.pick(this.shipped);
        await this.ship(lines);
        this.ledger.repeatedLines += lines.length;
      }
    }
    await this.enter(this.log.end());
  }

  private async enter({ lines, finished }: Chunk): Promise<void> {
    await this.ship(lines);
    this.shipped.push(lines);
    this.ledger.lines += lines.length;
    this.ledger.messages.push(...finished);
  }

  private async ship(lines: string[]): Promise<void> {
    if (lines.length === 0) return;
    await this.gate.pass(async () => {
      while (!(await this.shipper(this.log.host, lines))) {
        this.ledger.retries++;
        await sleep(CHUNK_INTERVAL, undefined, { signal: this.aborted });
      }
    });
  }
}
