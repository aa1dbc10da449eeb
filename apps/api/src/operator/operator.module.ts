import { Module } from '@nestjs/common';
import { DeadLetters } from '@mailtrail/dead-letters';
import { DeadLettersController } from './dead-letters.controller';
import { GapsController } from './gaps.controller';
import { LagController } from './lag.controller';

@Module({
  controllers: [LagController, GapsController, DeadLettersController],
  providers: [DeadLetters],
})
export class OperatorModule {}
