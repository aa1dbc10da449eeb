import type { WebhookEvent, WebhookRequest } from '@mailtrail/testing';
import { Webhook } from 'svix';
import type { Dice } from './dice';
import type { LoadBalancer } from './load-balancer';

/** An event or a suppression that the API did not show when its webhook came. */
export interface NotFound {
  id: string;
  type: string;
  /** When the API had answered. */
  at: string;
}

/** Receives the webhooks, and asks the API for each one's event the moment that it first arrives. */
export class WebhookWitness {
  /** By `webhook-id`: the bodies that were answered with a success. */
  readonly taken = new Map<string, WebhookEvent[]>();
  readonly notFound: NotFound[] = [];
  readonly badlySigned: string[] = [];
  /** How many the API was known to have, and how many it was down for. */
  confirmed = 0;
  unconfirmed = 0;
  secret = '';
  /** While a restored cluster catches up, it makes its lost suppressions again, under new ids. */
  isReplaying = false;
  readonly replayed = new Set<string>();
  /** The bodies that were taken meanwhile. */
  readonly takenInReplay = new Set<WebhookEvent>();
  /** Ids, without their prefix, that the API has shown. */
  private readonly readable = new Set<string>();
  private readonly lookUps = new Set<Promise<void>>();

  constructor(
    private readonly api: LoadBalancer,
    private readonly dice: Dice,
  ) {}

  readonly respond = ({ id, body, headers, attempt }: WebhookRequest): number => {
    let event: WebhookEvent;
    try {
      event = new Webhook(this.secret).verify(body, headers) as WebhookEvent;
    } catch {
      this.badlySigned.push(id);
      return 400;
    }
    const isNewRecord = !event.type.startsWith('email.') && !this.taken.has(id);
    if (this.isReplaying && isNewRecord) this.replayed.add(id);
    if (this.replayed.has(id)) return 204;
    if (attempt === 1) {
      const lookUp = this.lookUp(id, event).finally(() => this.lookUps.delete(lookUp));
      this.lookUps.add(lookUp);
      // A few are turned away, so that retries too are under way when a fault strikes.
      if (this.dice.percent(1)) return 500;
    }
    if (this.isReplaying) this.takenInReplay.add(event);
    this.taken.set(id, [...(this.taken.get(id) ?? []), event]);
    return 204;
  };

  async settled(): Promise<void> {
    await Promise.all(this.lookUps);
  }

  private async lookUp(webhookId: string, { type, data }: WebhookEvent): Promise<void> {
    if (type === 'email_suppression.deleted') return;
    const [id, path] = type.startsWith('email.')
      ? [`ev_${bare(webhookId)}`, `messages/${String(data.email_id)}/events?limit=100`]
      : [String(data.suppression_id), `suppressions/${String(data.suppression_id)}`];
    if (!this.readable.has(bare(id))) {
      const ask = (): ReturnType<LoadBalancer['call']> => this.api.call('GET', `/v1/email/${path}`);
      const answer = (await ask()) ?? (await ask());
      if (!answer) {
        this.unconfirmed++;
        return;
      }
      const body = answer.body as { id?: string; data?: { id: string }[] };
      const shown = (body.data ?? [body]).map((item) => bare(item.id ?? ''));
      for (const each of shown) this.readable.add(each);
      if (!shown.includes(bare(id))) {
        this.notFound.push({ id, type, at: new Date().toISOString() });
        return;
      }
    }
    this.confirmed++;
  }
}

const bare = (id: string): string => id.slice(id.indexOf('_') + 1);
