import { Controller, Get, HttpCode, Post, Query } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { Database } from '@mailtrail/database';
import { NotFoundError } from '@mailtrail/events';
import { Gaps } from '@mailtrail/stream';
import { Operation } from '../access/operation';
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
  async acknowledge(@IdParam('gap', 'gap') id: string): Promise<GapsAcknowledged> {
    if (!(await this.gaps.has(id))) throw new NotFoundError('gap');
    return { acknowledged: await this.gaps.acknowledge([id]) };
  }

  @Post('acknowledge')
  @HttpCode(200)
  @Operation('operator', 'Acknowledge all gaps')
  @ApiOkResponse({ type: GapsAcknowledged })
  async acknowledgeAll(): Promise<GapsAcknowledged> {
    return { acknowledged: await this.gaps.acknowledge() };
  }
}
