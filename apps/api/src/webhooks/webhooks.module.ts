import { Module } from '@nestjs/common';
import { HistoryModule } from '@mailtrail/history';
import {
  Attempts,
  EndpointsModule,
  ReplayCounter,
  Replays,
  RetainedEvents,
  SampleSender,
  WebhookClientModule,
} from '@mailtrail/webhooks';
import { DeliveriesController } from './deliveries.controller';
import { EndpointsController } from './endpoints.controller';

@Module({
  imports: [EndpointsModule, HistoryModule, WebhookClientModule],
  controllers: [EndpointsController, DeliveriesController],
  providers: [Attempts, ReplayCounter, Replays, RetainedEvents, SampleSender],
})
export class WebhooksModule {}
