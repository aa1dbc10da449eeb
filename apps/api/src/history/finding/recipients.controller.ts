import { Controller, Get, Query, type StreamableFile } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { HistoryStore, recipientsAsCsv } from '@mailtrail/history';
import { WorkspaceId } from '../../access/caller';
import { Operation } from '../../access/operation';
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
  find(
    @WorkspaceId() workspaceId: string,
    @Query() query: FindQuery,
    @Abandoned() signal: AbortSignal,
  ): Promise<FoundRecipientPage | StreamableFile> {
    for (const time of ['created', 'occurred'] as const) {
      const [after, before] = [query[`${time}_after`], query[`${time}_before`]];
      if (after && before && after > before)
        throw invalid({ param: `${time}_after`, message: `it is later than "${time}_before"` });
    }
    const filter = Object.assign(query, { groups: groupsIn(query) });
    if (query.format !== 'csv')
      return this.history.findRecipients(workspaceId, filter, query, signal);

    if (query.starting_after ?? query.ending_before)
      throw invalid({ param: 'format', message: 'a CSV file has all rows, and takes no cursor' });
    const rows = this.history.scanRecipients(workspaceId, filter, signal);
    return csvFile('recipients', recipientsAsCsv(rows));
  }
}
