import { Module } from '@nestjs/common';
import { RecordedEvents } from '@mailtrail/history';
import {
  Attempts,
  Endpoints,
  History,
  Replays,
  SendingModule,
  SigningSecrets,
  TestSender,
} from '@mailtrail/webhooks';
import { DeliveriesController } from './deliveries.controller';
import { EndpointsController } from './endpoints.controller';

@Module({
  imports: [SendingModule],
  controllers: [EndpointsController, DeliveriesController],
  providers: [Attempts, Endpoints, History, RecordedEvents, Replays, SigningSecrets, TestSender],
})
export class WebhooksModule {}
