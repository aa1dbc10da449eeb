import { Body, Controller, Get, HttpCode, Post, Query } from '@nestjs/common';
import { ApiAcceptedResponse, ApiOkResponse } from '@nestjs/swagger';
import { DeadLetters } from '@mailtrail/dead-letters';
import { NotFoundError } from '@mailtrail/events';
import { Operation } from '../access/operation';
import { Audit, type Auditor } from '../audit/audit';
import { IdParam } from '../http/validation';
import {
  DeadLetterCount,
  DeadLetterPage,
  DeadLetterQuery,
  DeadLetterResponse,
  DeadLetterSelection,
  DeadLettersReplayed,
} from './operator.dto';

@Controller('v1/operator/dead-letters')
export class DeadLettersController {
  constructor(private readonly letters: DeadLetters) {}

  @Get()
  @Operation('operator', 'List the records that could not be handled, newest first')
  @ApiOkResponse({ type: DeadLetterPage })
  list(@Query() query: DeadLetterQuery): Promise<DeadLetterPage> {
    return this.letters.page(query);
  }

  @Get('replay')
  @Operation('operator', 'Count the dead letters that a replay would take')
  @ApiOkResponse({ type: DeadLetterCount })
  async count(@Query() filter: DeadLetterSelection): Promise<DeadLetterCount> {
    const origins = await this.letters.countReplayable(filter);
    return { waiting: origins.reduce((sum, { waiting }) => sum + waiting, 0), origins };
  }

  @Get(':id')
  @Operation('operator', 'Get a dead letter with its whole record')
  @ApiOkResponse({ type: DeadLetterResponse })
  async get(@IdParam('dl', 'dead letter') id: string): Promise<DeadLetterResponse> {
    const letter = await this.letters.find(id);
    if (!letter) throw new NotFoundError('dead letter');
    return letter;
  }

  @Post(':id/replay')
  @HttpCode(202)
  @Operation('operator', 'Give a dead letter to its consumer group again, once')
  @ApiAcceptedResponse({ type: DeadLettersReplayed })
  async replay(
    @IdParam('dl', 'dead letter') id: string,
    @Audit() audit: Auditor,
  ): Promise<DeadLettersReplayed> {
    const replayed = await this.letters.replay({ id });
    if (replayed === 0) await this.get(id);
    else await audit({ action: 'dead_letter.replayed', subject: id, subject_id: id });
    return { replayed };
  }

  @Post('replay')
  @HttpCode(202)
  @Operation('operator', 'Replay all the dead letters that match')
  @ApiAcceptedResponse({ type: DeadLettersReplayed })
  async replayAll(
    @Body() filter: DeadLetterSelection,
    @Audit() audit: Auditor,
  ): Promise<DeadLettersReplayed> {
    const replayed = await this.letters.replay(filter);
    const detail = { filter, count: replayed };
    if (replayed > 0) await audit({ action: 'dead_letter.replayed', subject: 'all', detail });
    return { replayed };
  }
}
