import { Module } from '@nestjs/common';
import { DeadLetters } from '@mailtrail/dead-letters';
import { Lag, SETTINGS, subscriptionsOf } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { Log } from '@mailtrail/stream';
import { DeadLettersController } from './dead-letters.controller';
import { LagController } from './lag.controller';

@Module({
  controllers: [LagController, DeadLettersController],
  providers: [
    DeadLetters,
    {
      provide: Lag,
      inject: [Log, SETTINGS],
      useFactory: (log: Log, settings: Settings) => new Lag(log, subscriptionsOf(settings)),
    },
  ],
})
export class OperatorModule {}
