import { Body, Controller, Get, HttpCode, Post, Query } from '@nestjs/common';
import { ApiAcceptedResponse, ApiOkResponse } from '@nestjs/swagger';
import { Attempts, Replays, SampleSender } from '@mailtrail/webhooks';
import { WorkspaceId } from '../access/caller';
import { Operation } from '../access/operation';
import { Timed } from '../http/read-turns';
import { IdParam } from '../http/validation';
import { ActsOutside } from '../workspaces/idempotency/effect';
import {
  AttemptPage,
  AttemptQuery,
  ReplayAccepted,
  ReplayPreview,
  ReplayQuery,
  ReplayRequest,
  TestRequest,
  TestResult,
} from './deliveries.dto';

@Controller('v1/webhooks/:id')
export class DeliveriesController {
  constructor(
    private readonly attempts: Attempts,
    private readonly replays: Replays,
    private readonly testSender: SampleSender,
  ) {}

  @Post('test')
  @ActsOutside()
  @HttpCode(200)
  @Operation('manage', 'Send a sample event and wait for the answer')
  @ApiOkResponse({ type: TestResult })
  test(
    @WorkspaceId() workspaceId: string,
    @IdParam('whk', 'webhook endpoint') id: string,
    @Body() body: TestRequest,
  ): Promise<TestResult> {
    return this.testSender.send(workspaceId, id, body.event_type);
  }

  @Get('attempts')
  @Operation('read', "List an endpoint's delivery attempts, newest first")
  @ApiOkResponse({ type: AttemptPage })
  listAttempts(
    @WorkspaceId() workspaceId: string,
    @IdParam('whk', 'webhook endpoint') id: string,
    @Query() query: AttemptQuery,
  ): Promise<AttemptPage> {
    return this.attempts.page(workspaceId, id, query);
  }

  @Get('replay')
  @Timed()
  @Operation('read', 'Count the events that a replay would send')
  @ApiOkResponse({ type: ReplayPreview })
  previewReplay(
    @WorkspaceId() workspaceId: string,
    @IdParam('whk', 'webhook endpoint') id: string,
    @Query() query: ReplayQuery,
  ): Promise<ReplayPreview> {
    return this.replays.preview(workspaceId, id, query);
  }

  @Post('replay')
  @HttpCode(202)
  @Operation('manage', 'Send retained events again, behind live traffic')
  @ApiAcceptedResponse({ type: ReplayAccepted })
  async replay(
    @WorkspaceId() workspaceId: string,
    @IdParam('whk', 'webhook endpoint') id: string,
    @Body() body: ReplayRequest,
  ): Promise<ReplayAccepted> {
    return { status: 'queued', ...(await this.replays.request(workspaceId, id, body)) };
  }
}
