import { Injectable } from '@nestjs/common';
import { RecencyMap } from '@mailtrail/events';
import type { RawInput } from '@mailtrail/intake';
import { Logger, type Received } from '@mailtrail/platform';
import { LOG_FORMATS } from '@mailtrail/sources';
import type { StreamRecord } from '@mailtrail/stream';

const WARNED = -1;
const SAMPLE_EVERY = 100;

/** Notices a shipper that does not key by host. Its lines are then read out of order. */
@Injectable()
export class ScatterWatch {
  private readonly partitions = new RecencyMap<number>(10_000);

  constructor(private readonly logger: Logger) {}

  /** Looks at the first record from each partition, and at a sample of the rest. */
  watch(batch: Received<RawInput>[]): void {
    batch.forEach(({ value: piece, record }, index) => {
      const isFirst = record.partition !== batch[index - 1]?.record.partition;
      if (piece.format === 'mail' || !(isFirst || index % SAMPLE_EVERY === 0)) return;
      const host = LOG_FORMATS[piece.format].hostOf(piece.lines[0] ?? '');
      if (host) this.saw(host, record);
    });
  }

  private saw(host: string, { topic, partition }: StreamRecord): void {
    const key = `${topic} ${host}`;
    const first = this.partitions.get(key) ?? partition;
    if (first !== partition && first !== WARNED) {
      this.logger.warn(
        { host, topic },
        "one host's lines arrive on several partitions, which breaks up its messages; key the records by host",
      );
    }
    this.partitions.set(key, first === partition ? partition : WARNED);
  }
}
