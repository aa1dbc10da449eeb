import { Controller, Get, Query, type StreamableFile } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import type { Reach } from '@mailtrail/events';
import { HistoryStore, recipientsAsCsv } from '@mailtrail/history';
import { CallerReach } from '../../access/caller';
import { Operation } from '../../access/operation';
import { Audit, type Auditor } from '../../audit/audit';
import { invalid } from '../../http/api-error';
import { csvFile } from '../../http/csv-file';
import { Abandoned, Timed } from '../../http/read-turns';
import { groupsIn } from '../groups';
import { FindQuery, FoundRecipientPage } from './finding.dto';

@Controller('v1/email/recipients')
@Timed()
export class RecipientsController {
  constructor(private readonly history: HistoryStore) {}

  @Get()
  @Operation('read', 'Find recipients across messages, newest first')
  @ApiOkResponse({ type: FoundRecipientPage })
  async find(
    @CallerReach() reach: Reach,
    @Query() query: FindQuery,
    @Audit() audit: Auditor,
    @Abandoned() signal: AbortSignal,
  ): Promise<FoundRecipientPage | StreamableFile> {
    for (const time of ['created', 'occurred'] as const) {
      const [after, before] = [query[`${time}_after`], query[`${time}_before`]];
      if (after && before && after > before)
        throw invalid({ param: `${time}_after`, message: `it is later than "${time}_before"` });
    }
    const filter = Object.assign({ groups: groupsIn(query) }, query);
    if (query.format !== 'csv') return this.history.findRecipients(reach, filter, query, signal);

    if (query.starting_after ?? query.ending_before)
      throw invalid({ param: 'format', message: 'a CSV file has all rows, and takes no cursor' });
    const rows = this.history.scanRecipients(reach, filter, signal);
    const file = await csvFile('recipients', recipientsAsCsv(rows));
    const detail = Object.assign({}, query, { format: undefined, limit: undefined });
    await audit({ action: 'recipients.exported', subject: 'recipients', detail });
    return file;
  }
}
