import { Server, type CustomTransportStrategy, type MessageHandler } from '@nestjs/microservices';
import { GROUPS } from '@mailtrail/events';
import type { Settings } from '@mailtrail/settings';
import {
  isReplay,
  publishDeadLetters,
  recordsFor,
  type Consumer,
  type Stream,
  type StreamRecord,
} from '@mailtrail/stream';
import { Counter, Histogram, type Registry } from 'prom-client';
import { isObservable, lastValueFrom } from 'rxjs';
import { subscriptionsOf } from '../lag/subscriptions';
import type { Logger } from '../logger';
import { addScrapedGauge } from '../metrics/scraped-gauge';
import type { BatchResult, ConsumerSpec } from './consume';
import type { Handler } from './handle-batch';
import { Triage } from './triage';

/**
 * Feeds `@Consume` handlers from the stream, a batch at a time. Nest's own Kafka transport hands over
 * single messages and retries a bad one for ever.
 */
export class BatchTransport extends Server implements CustomTransportStrategy {
  private readonly consumers = new Map<string, Consumer>();
  private readonly counter: Counter<'group' | 'outcome'>;
  private readonly durations: Histogram<'group'>;

  constructor(
    private readonly context: { stream: Stream; settings: Settings; logger: Logger },
    registry: Registry,
  ) {
    super();
    this.counter = new Counter({
      name: 'mailtrail_records_total',
      help: 'Records consumed, by whether they were handled or set aside as dead letters.',
      labelNames: ['group', 'outcome'],
      registers: [registry],
    });
    this.durations = new Histogram({
      name: 'mailtrail_batch_seconds',
      help: 'How long the batches took that were handled.',
      labelNames: ['group'],
      buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60],
      registers: [registry],
    });
    addScrapedGauge(
      registry,
      {
        name: 'mailtrail_consumer_halted',
        help: '1 while a consumer commits nothing, because of a failure that may be a bug.',
        labelNames: ['group'],
      },
      () =>
        [...this.consumers].map(([group, consumer]) => [{ group }, Number(consumer.isHalted())]),
    );
  }

  listen(started: () => void): void {
    for (const handler of this.getHandlers().values()) {
      const { spec } = handler.extras as { spec: ConsumerSpec };
      // From zero, or a rate would miss the first dead letter.
      this.count(spec.group, 0, 0);
      this.consumers.set(spec.group, this.consume(spec, handler));
    }
    started();
  }

  consumes(group: string): boolean {
    return this.consumers.has(group);
  }

  /** Each consumer group of this process, with what ails it if anything does. */
  problems(): [group: string, problem: string | undefined][] {
    const { stuckAfter } = this.context.settings;
    return [...this.consumers].map(([group, consumer]) => [group, consumer.problem(stuckAfter)]);
  }

  async close(): Promise<void> {
    await Promise.all([...this.consumers.values()].map((consumer) => consumer.stop()));
  }

  on(): never {
    throw new Error('the batch transport emits no events');
  }

  unwrap(): never {
    throw new Error('inject Stream to reach the stream');
  }

  private consume(spec: ConsumerSpec, handler: MessageHandler): Consumer {
    const { group, decode, startRehearsal } = spec;
    const { stream, settings } = this.context;
    const subscription = { group, topics: subscriptionsOf(settings).get(group) ?? [] };
    const triage = new Triage(stream, subscription, {
      decode: (record) => decode(record, settings),
      handle: caller(handler),
      rehearse: startRehearsal && (() => caller(handler, startRehearsal())),
      kindOf: (value) => spec.kindOf?.(value),
      // A replay that fails again only goes back to where it came from.
      isExpendable: (record) =>
        isReplay(record) || record.timestamp <= (settings.setAsideUntil ?? -Infinity),
    });
    return stream.consume({
      ...subscription,
      handle: (records) => this.deliver(records, group, triage),
    });
  }

  private async deliver(
    records: StreamRecord[],
    group: string,
    triage: Triage<unknown>,
  ): Promise<void> {
    const { stream, logger } = this.context;
    const stopTimer = this.durations.startTimer({ group });
    const failures = await triage.handle(records);

    if (failures[0]) {
      // A letter about a dead letter would come straight back to the group that wrote it.
      if (group !== GROUPS.deadLetters) await publishDeadLetters(stream, group, failures);
      // The reason stays out of our log output, since it may quote the record.
      const { topic, partition, offset } = failures[0].record;
      logger.warn(
        { group, topic, partition, offset, count: failures.length },
        group === GROUPS.deadLetters
          ? 'passed over a record that is no dead letter'
          : 'set aside as a dead letter; "mailtrail dead-letters list" says why',
      );
    }
    stopTimer();
    this.count(group, recordsFor(group, records).length - failures.length, failures.length);
  }

  private count(group: string, handled: number, failed: number): void {
    this.counter.inc({ group, outcome: 'handled' }, handled);
    this.counter.inc({ group, outcome: 'dead_letter' }, failed);
  }
}

function caller(handler: MessageHandler, rehearsal?: object): Handler<unknown>['handle'] {
  return async (batch) => {
    // A handler that throws still resolves, with an Observable that holds the error.
    const result: unknown = await handler(batch, rehearsal);
    const answer = isObservable(result)
      ? await lastValueFrom(result, { defaultValue: undefined })
      : result;
    return answer as BatchResult | undefined;
  };
}
