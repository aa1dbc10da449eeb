import { Module } from '@nestjs/common';
import { SuppressionList } from '@mailtrail/suppressions';
import { MailBuilder } from '../mail/mail-builder';
import { CopyJobs } from '../queue/copy-jobs';
import { CopyLoader } from '../queue/copy-loader';
import { RestoredMailModule } from '../restore/restored-mail.module';
import { SendKeys } from '../send-keys';
import { CopySender } from './copy-sender';
import { Relay } from './relay';

/** Provides the jobs that hand queued copies to the relay. */
@Module({
  imports: [RestoredMailModule],
  providers: [CopyJobs, CopyLoader, CopySender, MailBuilder, Relay, SendKeys, SuppressionList],
  exports: [CopyJobs, Relay],
})
export class RelayModule {}
