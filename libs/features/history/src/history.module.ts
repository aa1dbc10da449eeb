import { Module } from '@nestjs/common';
import { Database, TimedReads } from '@mailtrail/database';
import { HistoryStore } from './history-store';
import { openHistory } from './open-history';
import { Statistics } from './statistics';

@Module({
  providers: [
    { provide: HistoryStore, inject: [Database, TimedReads], useFactory: openHistory },
    Statistics,
  ],
  exports: [HistoryStore, Statistics],
})
export class HistoryModule {}
