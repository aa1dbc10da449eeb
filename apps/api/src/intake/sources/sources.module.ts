import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Intake, SourceEntity, Sources, UsedSignatures } from '@mailtrail/intake';
import { PublicUrl } from '../../http/public-url';
import { CallLimits } from './call-limits';
import { Fetcher } from './fetcher';
import { SnsClient } from './sns-client';
import { SourceFormatsController } from './source-formats.controller';
import { SourceIntakeController } from './source-intake.controller';
import { SourcesController } from './sources.controller';

@Module({
  imports: [TypeOrmModule.forFeature([SourceEntity])],
  controllers: [SourcesController, SourceFormatsController, SourceIntakeController],
  providers: [CallLimits, Fetcher, Intake, PublicUrl, SnsClient, Sources, UsedSignatures],
})
export class SourcesModule {}
