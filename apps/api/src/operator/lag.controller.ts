import { Controller, Get } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { Lag } from '@mailtrail/platform';
import { Operation } from '../access/operation';
import { Waits } from '../http/read-turns';
import { LagList } from './operator.dto';

@Controller('v1/operator/lag')
export class LagController {
  constructor(private readonly lag: Lag) {}

  @Get()
  @Waits()
  @Operation('operator', 'Show how far behind each consumer group is, in each partition')
  @ApiOkResponse({ type: LagList })
  async list(): Promise<LagList> {
    return { data: await this.lag.measure() };
  }
}
