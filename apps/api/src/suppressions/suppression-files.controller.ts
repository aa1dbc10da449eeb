import { Controller, Get, HttpCode, Post, Query, Req, type StreamableFile } from '@nestjs/common';
import { ApiOkResponse, ApiProduces } from '@nestjs/swagger';
import { Database, TimedReads } from '@mailtrail/database';
import type { Reach } from '@mailtrail/events';
import { InputTooLargeError } from '@mailtrail/io';
import {
  exportCsv,
  importList,
  ImportError,
  SuppressionImports,
  SuppressionList,
  type ImportStore,
} from '@mailtrail/suppressions';
import type { FastifyRequest } from 'fastify';
import { CallerReach, WorkspaceId } from '../access/caller';
import { subaccountFor } from '../access/named-subaccount';
import { Operation } from '../access/operation';
import { Audit, type Auditor } from '../audit/audit';
import { ApiError } from '../http/api-error';
import { StreamedBody, streamOf } from '../http/bodies';
import { csvFile } from '../http/csv-file';
import { Abandoned, Timed } from '../http/read-turns';
import { ExportQuery, ImportQuery, ImportReport } from './suppressions.dto';

@Controller('v1/email/suppressions')
export class SuppressionFilesController {
  constructor(
    private readonly suppressions: SuppressionList,
    private readonly imports: SuppressionImports,
    private readonly reads: TimedReads,
    private readonly database: Database,
  ) {}

  @Post('import')
  @HttpCode(200)
  @Operation('manage', 'Import a suppression list')
  @StreamedBody(
    "CSV, another provider's export or API JSON, or one address to a line. It may be gzipped.",
  )
  @ApiOkResponse({ type: ImportReport })
  async import(
    @WorkspaceId() workspaceId: string,
    @Query() { dry_run, name, ...choices }: ImportQuery,
    @Req() request: FastifyRequest,
    @Audit() audit: Auditor,
  ): Promise<ImportReport> {
    try {
      const store = dry_run
        ? this.imports.rehearse(workspaceId)
        : this.audited(this.imports.begin(workspaceId, name), audit, name);
      return await importList(streamOf(request), { ...choices, store });
    } catch (error) {
      throw error instanceof ImportError ? refusal(error) : error;
    }
  }

  @Get('export')
  @Timed()
  @Operation('read', 'Export the suppression list, by address')
  @ApiProduces('text/csv')
  @ApiOkResponse({ schema: { type: 'string' } })
  async export(
    @CallerReach() reach: Reach,
    @Query() { subaccount_id, ...query }: ExportQuery,
    @Abandoned() signal: AbortSignal,
    @Audit() audit: Auditor,
  ): Promise<StreamableFile> {
    const filter = { ...query, subaccount_id: subaccountFor(reach, subaccount_id) };
    const asker = { workspaceId: reach.workspaceId, signal };
    const hasScopes =
      filter.scope !== 'workspace' &&
      (await this.reads.run(asker, (sql) => this.suppressions.hasScoped(reach, sql)));
    // A file with no column for it must not take in a subaccount's first record, made meanwhile.
    const scope = hasScopes ? filter.scope : (filter.scope ?? 'workspace');
    await audit({
      action: 'suppression.exported',
      subject: 'the suppression list',
      detail: filter,
    });

    const scan = this.suppressions.scan(reach, { ...filter, scope });
    const batches = this.reads.stepByStep(asker, scan);
    const hasColumn = hasScopes || scope === 'subaccount';
    return csvFile('suppressions', exportCsv(batches, { hasScopes: hasColumn }));
  }

  /** An import is many transactions. Its entry is in the first, so a file that is refused whole leaves none. */
  private audited(store: ImportStore, audit: Auditor, name = 'a list with no name'): ImportStore {
    let isRecorded = false;
    return {
      id: store.id,
      keep: (entries, format) => {
        if (isRecorded) return store.keep(entries, format);
        isRecorded = true;
        return this.database.atomically(async () => {
          const outcomes = await store.keep(entries, format);
          const deed = { subject: name, subject_id: store.id, detail: { format } };
          await audit({ action: 'suppression.imported', ...deed });
          return outcomes;
        });
      },
    };
  }
}

function refusal({ cause, report }: ImportError): ApiError {
  const { created, widened, forecast, refused, refusals } = report;
  const kept =
    !forecast && created + widened + refused > 0
      ? ` Before that, added: ${created}, refused: ${refused}, widened: ${widened}. Sending those rows again is harmless.`
      : '';
  const message = `Cannot read the file: ${cause.message}.${kept}`;
  if (cause instanceof InputTooLargeError) return new ApiError(413, 'body_too_large', message);
  return new ApiError(422, 'unreadable_input', message, [
    { param: 'body', message: cause.message },
    ...refusals.map(({ row, message }) => ({ param: `row ${row}`, message })),
  ]);
}
