import { Controller, Get, HttpCode, Inject, Post, Query, Req } from '@nestjs/common';
import { ApiAcceptedResponse, ApiOkResponse } from '@nestjs/swagger';
import { IngestProgress, Intake, LineCounts } from '@mailtrail/intake';
import { InputTooLargeError } from '@mailtrail/io';
import { SETTINGS } from '@mailtrail/platform';
import { OutboxPublisher } from '@mailtrail/sending';
import type { Settings } from '@mailtrail/settings';
import type { FastifyRequest } from 'fastify';
import { WorkspaceId } from '../access/caller';
import { Operation } from '../access/operation';
import { MAX_STREAMED_BYTES, StreamedBody, streamOf } from '../http/bodies';
import { Waits } from '../http/read-turns';
import { acceptBody, refusal } from './accept-body';
import { Accepted, IngestQuery, LineStats, Progress, ProgressQuery } from './ingest.dto';

@Controller('v1/ingest')
export class IngestController {
  constructor(
    private readonly intake: Intake,
    private readonly pipeline: IngestProgress,
    private readonly outbox: OutboxPublisher,
    private readonly counts: LineCounts,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  @Post()
  @HttpCode(202)
  @Operation('ingest', "Send a log, a provider's events, or bounce mail")
  @StreamedBody('A log, JSON, a mail or an mbox, as it is or gzipped.')
  @ApiAcceptedResponse({ type: Accepted, description: 'The input is durable.' })
  async ingest(
    @WorkspaceId() workspaceId: string,
    @Query() query: IngestQuery,
    @Req() request: FastifyRequest,
  ): Promise<Accepted> {
    if (Number(request.headers['content-length']) > MAX_STREAMED_BYTES) {
      throw refusal(new InputTooLargeError(MAX_STREAMED_BYTES), 0);
    }
    const terms = { workspaceId, isBackfill: query.backfill };
    return acceptBody(this.intake, terms, streamOf(request), {
      format: query.format,
      timezone: query.timezone ?? this.settings.timezone,
      year: query.year,
      reference: query.reference_time ? Date.parse(query.reference_time) : Date.now(),
      includeRefused: query.include_refused,
      hasMore: query.has_more,
    });
  }

  @Get('progress')
  @Waits()
  @Operation('ingest', 'Whether all that was sent before the first call can be queried')
  @ApiOkResponse({ type: Progress })
  async progress(
    @WorkspaceId() workspaceId: string,
    @Query() { cursor }: ProgressQuery,
  ): Promise<Progress> {
    // A click or an unsubscribe reaches the stream a little after its answer.
    if (!cursor) await this.outbox.catchUp();
    return this.pipeline.check(cursor, workspaceId);
  }

  @Get('lines')
  @Operation('read', 'What became of the lines that were sent')
  @ApiOkResponse({ type: LineStats })
  lines(@WorkspaceId() workspaceId: string): Promise<LineStats> {
    return this.counts.of(workspaceId);
  }
}
