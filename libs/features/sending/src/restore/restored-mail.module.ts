import { Module } from '@nestjs/common';
import { HistoryModule } from '@mailtrail/history';
import { RestoredMail } from './restored-mail';

@Module({ imports: [HistoryModule], providers: [RestoredMail], exports: [RestoredMail] })
export class RestoredMailModule {}
