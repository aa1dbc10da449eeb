import { Controller, Get, HttpCode, Post, Query } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { Database } from '@mailtrail/database';
import { NotFoundError } from '@mailtrail/events';
import { Gaps } from '@mailtrail/stream';
import { Operation } from '../access/operation';
import { Audit, type Auditor } from '../audit/audit';
import { IdParam } from '../http/validation';
import { GapPage, GapQuery, GapsAcknowledged } from './operator.dto';

@Controller('v1/operator/gaps')
export class GapsController {
  private readonly gaps: Gaps;

  constructor(database: Database) {
    this.gaps = new Gaps(database);
  }

  @Get()
  @Operation('operator', 'List the gaps in what consumer groups have read, newest first')
  @ApiOkResponse({ type: GapPage })
  list(@Query() query: GapQuery): Promise<GapPage> {
    return this.gaps.page(query);
  }

  @Post(':id/acknowledge')
  @HttpCode(200)
  @Operation('operator', 'Acknowledge a gap, which ends its alert')
  @ApiOkResponse({ type: GapsAcknowledged })
  async acknowledge(
    @IdParam('gap', 'gap') id: string,
    @Audit() audit: Auditor,
  ): Promise<GapsAcknowledged> {
    if (!(await this.gaps.has(id))) throw new NotFoundError('gap');
    const acknowledged = await this.gaps.acknowledge([id]);
    if (acknowledged > 0) await audit({ action: 'gap.acknowledged', subject: id, subject_id: id });
    return { acknowledged };
  }

  @Post('acknowledge')
  @HttpCode(200)
  @Operation('operator', 'Acknowledge all gaps')
  @ApiOkResponse({ type: GapsAcknowledged })
  async acknowledgeAll(@Audit() audit: Auditor): Promise<GapsAcknowledged> {
    const count = await this.gaps.acknowledge();
    if (count > 0) await audit({ action: 'gap.acknowledged', subject: 'all', detail: { count } });
    return { acknowledged: count };
  }
}
