// The package's entry point would also load its whole API client, into every service that imports this.
import { Webhook } from 'svix/dist/webhook';

export const SECRET_PREFIX = 'whsec_';

/** Gives the three headers of Standard Webhooks for a message that is sent at `now`. */
export type Signer = (message: { id: string; body: string }, now: Date) => Record<string, string>;

/** It signs once with each secret. They are decoded here, and not for each message. */
export function signerFor(secrets: string[]): Signer {
  const webhooks = secrets.map((secret) => new Webhook(secret));
  return ({ id, body }, now) => ({
    'webhook-id': id,
    'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
    'webhook-signature': webhooks.map((webhook) => webhook.sign(id, now, body)).join(' '),
  });
}
