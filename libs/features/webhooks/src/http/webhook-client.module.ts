import { Module, type OnApplicationShutdown } from '@nestjs/common';
import { SecretBox } from '@mailtrail/database';
import { AddressGuard } from '@mailtrail/net';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { WebhookClient } from './webhook-client';

/** Provides the `WebhookClient` and its `AddressGuard`, as the settings describe them. */
@Module({
  providers: [
    {
      provide: AddressGuard,
      inject: [SETTINGS],
      useFactory: ({ allowNetworks }: Settings) => new AddressGuard(allowNetworks),
    },
    {
      provide: WebhookClient,
      inject: [SecretBox, AddressGuard, SETTINGS],
      useFactory: (box: SecretBox, guard: AddressGuard, { webhookTimeout }: Settings) =>
        new WebhookClient(box, guard, webhookTimeout),
    },
  ],
  exports: [AddressGuard, WebhookClient],
})
export class WebhookClientModule implements OnApplicationShutdown {
  constructor(private readonly sender: WebhookClient) {}

  onApplicationShutdown(): Promise<void> {
    return this.sender.close();
  }
}
