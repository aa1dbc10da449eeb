import type { Observation } from '@mailtrail/events';
import {
  eventually,
  observer,
  WebhookReceiver,
  type ApiClient,
  type Responder,
} from '@mailtrail/testing';
import type { WebhookAttempt } from '@mailtrail/webhooks';

export const ALLOW_LOOPBACK = { MAILTRAIL_ALLOW_NETWORKS: '127.0.0.0/8' };

/** A test file's receivers. Stopping them deletes their endpoints, so none is retried later. */
export class Receivers {
  private readonly started: [ApiClient, WebhookReceiver][] = [];

  /** It subscribes to `email.delivered`, unless `fields` say otherwise. */
  async add(api: ApiClient, respond?: Responder, fields: object = {}): Promise<WebhookReceiver> {
    const receiver = await WebhookReceiver.start(respond);
    this.started.push([api, receiver]);
    return receiver.subscribe(api, { events: ['email.delivered'], ...fields });
  }

  async stop(): Promise<void> {
    for (const [api, receiver] of this.started.splice(0)) {
      await api.call('DELETE', `/v1/webhooks/${receiver.id}`);
      await receiver.stop();
    }
  }
}

/** A new message, delivered to `name0@example.com` and so on. */
export function deliveries(workspaceId: string, count = 1, name = 'user'): Observation[] {
  const observe = observer(workspaceId);
  return Array.from({ length: count }, (_, n) =>
    observe('email.delivered', { recipient: `${name}${n}@example.com` }),
  );
}

/** Waits until the endpoint has exactly this many attempts on record, and gives them oldest first. */
export function recordedAttempts(
  api: ApiClient,
  { id }: { id: string },
  count: number,
): Promise<WebhookAttempt[]> {
  return eventually(async () => {
    const attempts = (await api.all(`/v1/webhooks/${id}/attempts`)) as WebhookAttempt[];
    if (attempts.length !== count) throw new Error(`${attempts.length} attempts, not ${count}`);
    return attempts.reverse();
  });
}

export async function metric(api: ApiClient, series: string): Promise<number> {
  const lines = ((await api.get('/metrics')) as string).split('\n');
  return Number(
    lines.find((line) => line.startsWith(`mailtrail_webhook_${series} `))?.split(' ')[1],
  );
}
