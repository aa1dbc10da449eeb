import { Controller } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import { GROUPS } from '@mailtrail/events';
import { decodeRawRecord, Rehearsal, type RawInput } from '@mailtrail/intake';
import { Consume, type BatchResult, type Received } from '@mailtrail/platform';
import type { FailedRecord } from '@mailtrail/stream';
import { Workspaces } from '@mailtrail/workspaces';
import { BatchReader } from './batch-reader';
import { ScatterWatch } from './scatter-watch';

@Controller()
export class ConsumeRaw {
  constructor(
    private readonly workspaces: Workspaces,
    private readonly reader: BatchReader,
    private readonly scatter: ScatterWatch,
  ) {}

  @Consume({
    group: GROUPS.ingest,
    decode: decodeRawRecord,
    startRehearsal: () => new Rehearsal(),
    // Lines that are replayed come out of order, which does a mail no harm.
    kindOf: ({ format }) => (format === 'mail' ? undefined : format),
  })
  async consume(
    @Payload() batch: Received<RawInput>[],
    @Ctx() rehearsal?: Rehearsal,
  ): Promise<BatchResult> {
    this.scatter.watch(batch);
    const named = new Set(batch.flatMap(({ value }) => value.workspaceId ?? []));
    const workspaces = await this.workspaces.findWithDefault([...named]);

    const bad: FailedRecord[] = [];
    const byWorkspace = new Map<string, Received<RawInput>[]>();
    for (const item of batch) {
      const wanted = item.value.workspaceId;
      const workspace = workspaces.find(({ id, is_default }) =>
        wanted ? id === wanted : is_default,
      );
      if (!workspace) {
        bad.push({
          record: item.record,
          reason: `there is no workspace ${wanted ?? 'to default to'}`,
        });
      } else {
        const own = byWorkspace.get(workspace.id) ?? [];
        own.push(item);
        byWorkspace.set(workspace.id, own);
      }
    }

    let skipped = bad.length;
    for (const [id, own] of byWorkspace) {
      for (const stretch of stretchesOf(own)) {
        const result = await this.reader.read(id, stretch, rehearsal);
        skipped += result.skipped;
        bad.push(...result.bad);
      }
    }
    return { skipped, bad };
  }
}

/** Cuts records where a backfill begins or ends, and keeps their order. */
function stretchesOf(batch: Received<RawInput>[]): Received<RawInput>[][] {
  const stretches: Received<RawInput>[][] = [];
  for (const item of batch) {
    const last = stretches.at(-1);
    if (last && !last[0]?.value.isBackfill === !item.value.isBackfill) last.push(item);
    else stretches.push([item]);
  }
  return stretches;
}
