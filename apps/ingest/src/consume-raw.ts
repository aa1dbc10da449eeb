import { Controller } from '@nestjs/common';
import { GROUPS, TOPICS } from '@mailtrail/events';
import { decodeRawRecord, type RawInput } from '@mailtrail/intake';
import { Consume, type Received } from '@mailtrail/platform';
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
    topics: ({ rawTopics }) => [...new Set([TOPICS.raw, ...rawTopics.map(({ topic }) => topic)])],
    decode: decodeRawRecord,
  })
  async consume(batch: Received<RawInput>[]): Promise<FailedRecord[]> {
    this.scatter.watch(batch);
    const named = new Set(batch.flatMap(({ value }) => value.workspaceId ?? []));
    const workspaces = await this.workspaces.findWithDefault([...named]);

    const failures: FailedRecord[] = [];
    const byWorkspace = new Map<string, Received<RawInput>[]>();
    for (const item of batch) {
      const wanted = item.value.workspaceId;
      const workspace = workspaces.find(({ id, is_default }) =>
        wanted ? id === wanted : is_default,
      );
      if (!workspace) {
        failures.push({
          record: item.record,
          reason: `there is no workspace ${wanted ?? 'to default to'}`,
        });
      } else if (!byWorkspace.get(workspace.id)?.push(item)) {
        byWorkspace.set(workspace.id, [item]);
      }
    }

    for (const [id, own] of byWorkspace) failures.push(...(await this.reader.read(id, own)));
    return failures;
  }
}
