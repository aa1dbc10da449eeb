import { Module } from '@nestjs/common';
import { WebhookClientModule } from '../http/webhook-client.module';
import { DeliveryJobs } from './delivery-jobs';
import { RateLimiter } from './rate-limiter';

/** Provides the jobs that post queued deliveries. */
@Module({
  imports: [WebhookClientModule],
  providers: [DeliveryJobs, RateLimiter],
  exports: [DeliveryJobs],
})
export class DeliveryModule {}
