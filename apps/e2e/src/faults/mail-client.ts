import { setTimeout as sleep } from 'node:timers/promises';
import type { Dice } from './dice';
import type { Gate } from './gate';
import type { Ledger, TrueMail } from './ledger';
import type { LoadBalancer } from './load-balancer';
import { BUSY, GONE } from './mail-server';

const REQUEST_INTERVAL = 1000;
const RETRY_INTERVAL = 300;
const SCHEDULE_AHEAD = 4000;
const HTML = '<body><a href="https://shop.example/sale">Sale</a></body>';

export const IDENTITIES = ['ann@shop.example', 'bob@shop.example'];

interface Request {
  path: string;
  body: object;
  /** In the order of the ids that its answer gives. */
  mails: Omit<TrueMail, 'id'>[];
}

interface Receipt {
  id?: string;
  data?: { id: string }[];
  results?: { emailId: string }[];
}

/** Sends mail through the API as a careful client would: each request under one key, until it is acknowledged. */
export class MailClient {
  private names = 0;

  constructor(
    private readonly name: string,
    private readonly api: LoadBalancer,
    private readonly ledger: Ledger,
    private readonly dice: Dice,
    /** Gives up on the run. */
    private readonly aborted: AbortSignal,
  ) {}

  async run(gate: Gate, until: AbortSignal): Promise<void> {
    while (!until.aborted) {
      await gate.pass(() => this.sendNext());
      await sleep(REQUEST_INTERVAL);
    }
  }

  private async sendNext(): Promise<void> {
    const request = this.nextRequest();
    const key = this.newName();
    const ids = await this.submit(request, key);
    this.ledger.mails.push(...request.mails.map((mail, n) => ({ ...mail, id: String(ids[n]) })));
    if (this.dice.percent(10) && (await this.submit(request, key)).join() !== ids.join()) {
      this.api.mishaps.push(`the key ${key} was answered with two sets of ids`);
    }
  }

  private async submit({ path, body }: Request, key: string): Promise<unknown[]> {
    for (;;) {
      const answer = await this.api.call('POST', path, body, { 'Idempotency-Key': key });
      if (answer) {
        if (answer.headers.has('idempotency-replay')) this.ledger.replayedRequests++;
        const { id, data, results } = answer.body as Receipt;
        return data?.map((each) => each.id) ?? results?.map((each) => each.emailId) ?? [id];
      }
      this.ledger.repeatedRequests++;
      await sleep(RETRY_INTERVAL, undefined, { signal: this.aborted });
    }
  }

  private nextRequest(): Request {
    const kind = this.dice.pick(['single', 'batch', 'scheduled', 'outreach', 'outreach'] as const);
    if (kind === 'outreach') {
      const to = this.addresses([BUSY]);
      return {
        path: `/v1/identities/${this.dice.pick(IDENTITIES)}/send`,
        body: { to, subject: 'A question', text: 'Hello.' },
        mails: to.map((address) => ({ kind, recipients: [address], notBefore: 0 })),
      };
    }

    const notBefore = kind === 'scheduled' ? Date.now() + SCHEDULE_AHEAD : 0;
    const messages = Array.from({ length: kind === 'batch' ? 2 : 1 }, () => ({
      from: 'news@shop.example',
      to: this.addresses([BUSY, GONE]),
      subject: 'Our sale',
      html: HTML,
      ...(notBefore > 0 && { scheduled_at: new Date(notBefore).toISOString() }),
    }));
    const mails = messages.map(({ to }) => ({ kind, recipients: to, notBefore }));
    return kind === 'batch'
      ? { path: '/v1/email/batches', body: { messages }, mails }
      : { path: '/v1/email/messages', body: messages[0] as object, mails };
  }

  /** Each is used once, so an address names its mail. */
  private addresses(troubles: string[]): string[] {
    return Array.from({ length: this.dice.between(1, 3) }, () => {
      const prefix = this.dice.percent(10) ? this.dice.pick(troubles) : 'reader';
      return `${prefix}-${this.newName()}@example.com`;
    });
  }

  private newName(): string {
    return `${this.name}-${++this.names}`;
  }
}
