import { Module } from '@nestjs/common';
import { HistoryModule } from '@mailtrail/history';
import {
  Attempts,
  Endpoints,
  Replays,
  RetainedEvents,
  SampleSender,
  SigningSecrets,
  WebhookClientModule,
} from '@mailtrail/webhooks';
import { DeliveriesController } from './deliveries.controller';
import { EndpointsController } from './endpoints.controller';

@Module({
  imports: [HistoryModule, WebhookClientModule],
  controllers: [EndpointsController, DeliveriesController],
  providers: [Attempts, Endpoints, RetainedEvents, Replays, SigningSecrets, SampleSender],
})
export class WebhooksModule {}
