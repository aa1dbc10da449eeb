import { Module, type OnApplicationShutdown } from '@nestjs/common';
import { SecretBox } from '@mailtrail/database';
import { AddressGuard } from '@mailtrail/net';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { Sender } from './webhook-client';

/** Provides the `Sender` and its `AddressGuard`, as the settings describe them. */
@Module({
  providers: [
    {
      provide: AddressGuard,
      inject: [SETTINGS],
      useFactory: ({ allowNetworks }: Settings) => new AddressGuard(allowNetworks),
    },
    {
      provide: Sender,
      inject: [SecretBox, AddressGuard, SETTINGS],
      useFactory: (box: SecretBox, guard: AddressGuard, { webhookTimeout }: Settings) =>
        new Sender(box, guard, webhookTimeout),
    },
  ],
  exports: [AddressGuard, Sender],
})
export class SendingModule implements OnApplicationShutdown {
  constructor(private readonly sender: Sender) {}

  onApplicationShutdown(): Promise<void> {
    return this.sender.close();
  }
}
