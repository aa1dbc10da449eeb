import { addressKey, RecencyMap, type Observation } from '@mailtrail/events';
import type { CopiesQuestion, DeliveryQuestion, StoredCopy, StoredMail } from '@mailtrail/sources';

/** Stands in for history where there is none, with each address's latest delivery. */
export class RecentDeliveries implements StoredMail {
  private readonly latest: RecencyMap<StoredCopy>;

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
  findCopies(_: string, questions: CopiesQuestion[]): Promise<StoredCopy[][]> {
    return Promise.resolve(questions.map(() => []));
  }

  findLastDeliveries(
    _: string,
    questions: DeliveryQuestion[],
  ): Promise<(StoredCopy | undefined)[]> {
    return Promise.resolve(
      questions.map(({ address, from, to }) => {
        const delivery = this.latest.get(addressKey(address));
        return delivery && delivery.lastAt >= from && delivery.lastAt <= to ? delivery : undefined;
      }),
    );
  }
}
