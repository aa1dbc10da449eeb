import { Body, Controller, Get, HttpCode, Post, Query } from '@nestjs/common';
import { ApiAcceptedResponse, ApiOkResponse } from '@nestjs/swagger';
import type { Reach } from '@mailtrail/events';
import { Attempts, Endpoints, Replays, SampleSender } from '@mailtrail/webhooks';
import { CallerReach } from '../access/caller';
import { Operation } from '../access/operation';
import { Audit, type Auditor } from '../audit/audit';
import { Timed } from '../http/read-turns';
import { IdParam } from '../http/validation';
import { ActsOutside } from '../workspaces/idempotency/effect';
import { deedOn } from './deed-on';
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
    private readonly endpoints: Endpoints,
    private readonly replays: Replays,
    private readonly testSender: SampleSender,
  ) {}

  @Post('test')
  @ActsOutside()
  @HttpCode(200)
  @Operation('manage', 'Send a sample event and wait for the answer')
  @ApiOkResponse({ type: TestResult })
  async test(
    @CallerReach() reach: Reach,
    @IdParam('whk', 'webhook endpoint') id: string,
    @Body() body: TestRequest,
    @Audit() audit: Auditor,
  ): Promise<TestResult> {
    const deed = deedOn(await this.endpoints.get(reach, id), 'webhook.tested', body);
    return this.testSender.send(reach, id, body.event_type, () => audit(deed));
  }

  @Get('attempts')
  @Operation('read', "List an endpoint's delivery attempts, newest first")
  @ApiOkResponse({ type: AttemptPage })
  listAttempts(
    @CallerReach() reach: Reach,
    @IdParam('whk', 'webhook endpoint') id: string,
    @Query() query: AttemptQuery,
  ): Promise<AttemptPage> {
    return this.attempts.page(reach, id, query);
  }

  @Get('replay')
  @Timed()
  @Operation('read', 'Count the events that a replay would send')
  @ApiOkResponse({ type: ReplayPreview })
  previewReplay(
    @CallerReach() reach: Reach,
    @IdParam('whk', 'webhook endpoint') id: string,
    @Query() query: ReplayQuery,
  ): Promise<ReplayPreview> {
    return this.replays.preview(reach, id, query);
  }

  @Post('replay')
  @HttpCode(202)
  @Operation('manage', 'Send retained events again, behind live traffic')
  @ApiAcceptedResponse({ type: ReplayAccepted })
  async replay(
    @CallerReach() reach: Reach,
    @IdParam('whk', 'webhook endpoint') id: string,
    @Body() body: ReplayRequest,
    @Audit() audit: Auditor,
  ): Promise<ReplayAccepted> {
    const count = await this.replays.request(reach, id, body);
    await audit(deedOn(await this.endpoints.get(reach, id), 'webhook.replayed', body));
    return { status: 'queued', ...count };
  }
}
