import { Controller } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { storeLetters } from '@mailtrail/dead-letters';
import { deadLetterSchema, GROUPS, type DeadLetter } from '@mailtrail/events';
import { Consume, decodeJson, type Received } from '@mailtrail/platform';
import { LetterUpkeep } from './letter-upkeep';

/** Copies the dead letters of every service into a table, where they can be listed and marked. */
@Controller()
export class ConsumeDeadLetters {
  constructor(
    private readonly database: Database,
    private readonly upkeep: LetterUpkeep,
  ) {}

  @Consume({ group: GROUPS.deadLetters, decode: decodeJson(deadLetterSchema) })
  async consume(batch: Received<DeadLetter>[]): Promise<void> {
    await storeLetters(
      this.database,
      batch.map(({ value }) => value),
    );
    this.upkeep.trimSoon();
  }
}
