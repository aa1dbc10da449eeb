import { Module } from '@nestjs/common';
import { ObservationRecorder } from './observation-recorder';
import { OutboxPublisher } from './outbox-publisher';

/** For a service that adds to the observation outbox. Services in one process share it. */
@Module({
  providers: [ObservationRecorder, OutboxPublisher],
  exports: [ObservationRecorder, OutboxPublisher],
})
export class ObservationsModule {}
