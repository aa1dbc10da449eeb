import { Controller } from '@nestjs/common';
import { ErasureFilter } from '@mailtrail/erasures';
import { GROUPS, observationSchema, TOPICS, type Observation } from '@mailtrail/events';
import { HistoryStore } from '@mailtrail/history';
import {
  Consume,
  decodeJson,
  PipelineLatency,
  type BatchResult,
  type Received,
} from '@mailtrail/platform';
import { HandOffMarker } from '@mailtrail/relays';
import { jsonRecord, Stream } from '@mailtrail/stream';

@Controller()
export class ConsumeObservations {
  constructor(
    private readonly history: HistoryStore,
    private readonly stream: Stream,
    private readonly erased: ErasureFilter,
    private readonly handOffs: HandOffMarker,
    private readonly latency: PipelineLatency,
  ) {}

  @Consume({ group: GROUPS.projector, decode: decodeJson(observationSchema) })
  async consume(batch: Received<Observation>[]): Promise<BatchResult> {
    const observations = await this.handOffs.apply(await this.erased.apply(batch));
    const events = await this.history.project(observations);
    // Only once they are stored, so that whoever hears of an event can read it.
    await this.stream.publish(
      TOPICS.events,
      this.latency.stored(
        batch,
        events.map((event) => jsonRecord(event.email_id, event)),
      ),
    );
    await this.history.publishCorrections(this.stream);
    return { skipped: Math.max(0, batch.length - events.length) };
  }
}
