import { Controller, Get, HttpCode, Post, Query, Req, type StreamableFile } from '@nestjs/common';
import { ApiOkResponse, ApiProduces } from '@nestjs/swagger';
import { TimedReads } from '@mailtrail/database';
import { InputTooLargeError } from '@mailtrail/io';
import {
  exportCsv,
  importList,
  ImportError,
  SuppressionImports,
  SuppressionList,
} from '@mailtrail/suppressions';
import type { FastifyRequest } from 'fastify';
import { WorkspaceId } from '../access/caller';
import { Operation } from '../access/operation';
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
  ): Promise<ImportReport> {
    try {
      const store = dry_run
        ? this.imports.rehearse(workspaceId)
        : this.imports.begin(workspaceId, name);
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
  export(
    @WorkspaceId() workspaceId: string,
    @Query() filter: ExportQuery,
    @Abandoned() signal: AbortSignal,
  ): Promise<StreamableFile> {
    const scan = this.suppressions.scan(workspaceId, filter);
    const batches = this.reads.stepByStep({ workspaceId, signal }, scan);
    return csvFile('suppressions', exportCsv(batches));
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
