import { addressKey, RecencyMap, type Observation } from '@mailtrail/events';
import type { Delivery, History, SentCopy } from '@mailtrail/sources';

/** Stands in for the stored timelines when there are none, with each address's latest delivery. */
export class RecentDeliveries implements History {
  private readonly latest: RecencyMap<Delivery>;

  constructor(capacity: number) {
    this.latest = new RecencyMap(capacity);
  }

  note({ email_id: emailId, message: { accepted_at, from, subject }, event }: Observation): void {
    if (event?.type !== 'email.delivered') return;
    const [acceptedAt, lastAt] = [Date.parse(accepted_at), Date.parse(event.occurred_at)];
    this.latest.set(addressKey(event.recipient), {
      emailId,
      acceptedAt,
      address: event.recipient,
      lastAt,
      from,
      subject,
    });
  }

  /** The reader's own directory reaches as far back as this does. */
  copiesOf(): Promise<SentCopy[]> {
    return Promise.resolve([]);
  }

  lastDeliveryTo(
    address: string,
    { from, to }: { from: number; to: number },
  ): Promise<Delivery | undefined> {
    const delivery = this.latest.get(addressKey(address));
    return Promise.resolve(
      delivery && delivery.lastAt >= from && delivery.lastAt <= to ? delivery : undefined,
    );
  }
}
