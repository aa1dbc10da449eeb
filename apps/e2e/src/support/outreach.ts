import type { EventBatch } from '@mailtrail/outreach';
import { eventually, type Answer, type ApiClient } from '@mailtrail/testing';
import { checkDocumented } from './documented-payloads';

type Event = EventBatch['events'][number];

export interface Queued {
  pendingId: string;
  convId: string;
  emailId: string;
  sendClass: string;
  dispatchAt: string;
}

export interface MailServers {
  smtpUrl: string;
  imapUrl: (address: string) => string;
}

let names = 0;

/** Working hours that do not come within the next day, whenever the test runs. */
export function closedHours(): object {
  const days = [(new Date().getUTCDay() + 3) % 7];
  return { workingHours: { days, start: '09:00', end: '17:00' } };
}

/** One identity, as a client of the API sees it. */
export class Persona {
  readonly handle = `sales${++names}@example.com`;
  readonly path = `/v1/identities/${this.handle}`;

  constructor(
    readonly api: ApiClient,
    private readonly servers: MailServers,
  ) {}

  async create(): Promise<this> {
    await this.api.ok('POST', '/v1/identities', { handle: this.handle, displayName: 'Sales' });
    return this;
  }

  call(method: string, path: string, body?: unknown): Promise<Answer> {
    return this.api.call(method, this.path + path, body);
  }

  get(path: string): Promise<unknown> {
    return this.api.get(this.path + path);
  }

  patch(path: string, body: object): Promise<unknown> {
    return this.api.ok('PATCH', this.path + path, body);
  }

  async addMailbox(fields: object = {}): Promise<{ id: string; address: string }> {
    const address = `box${++names}@example.com`;
    const { smtpUrl, imapUrl } = this.servers;
    const body = { address, smtpUrl, imapUrl: imapUrl(address), ...fields };
    return (await this.api.ok('POST', `${this.path}/mailboxes`, body)) as {
      id: string;
      address: string;
    };
  }

  /** Sends to one recipient or conversation, and gives the result whatever it is. */
  async send(fields: object): Promise<Queued> {
    const letter = { text: 'Hello.', ...('to' in fields && { subject: 'A question' }), ...fields };
    const { body } = await this.call('POST', '/send', letter);
    const [result] = (body as { results?: Queued[] }).results ?? [];
    if (!result) throw new Error(JSON.stringify(body));
    return result;
  }

  /** Sends, and gives the data of `email.sent`. */
  async deliver(fields: object): Promise<Event['data']> {
    const { pendingId } = await this.send(fields);
    return this.event('email.sent', { pendingId });
  }

  async events(type?: string): Promise<Event[]> {
    const batch = await this.get(`/events?limit=1000${type ? `&types=${type}` : ''}`);
    // Webhooks carry the same data, and these tests bring about every type.
    const { events } = batch as EventBatch;
    for (const { id, seq, type, tsIso, data } of events) {
      const payload = { id, seq, type, createdAt: tsIso, data };
      checkDocumented('identity', payload);
    }
    return events;
  }

  /** Waits for an event whose data has these values, and gives the data. */
  event(type: string, values: Record<string, unknown> = {}): Promise<Event['data']> {
    return eventually(async () => {
      const events = await this.events();
      const found = events.find(
        (each) =>
          each.type === type &&
          Object.entries(values).every(([key, value]) => each.data[key] === value),
      );
      if (found) return found.data;
      throw new Error(`no ${type} with ${JSON.stringify(values)} in ${JSON.stringify(events)}`);
    });
  }
}

/** A mail from a person. */
export function mailFrom(from: string, text: string, headers: Record<string, string> = {}): string {
  const all = {
    From: from,
    Subject: 'Re: A question',
    'Message-ID': `<${++names}@example.com>`,
    ...headers,
  };
  return [...Object.entries(all).map((field) => field.join(': ')), '', text, ''].join('\r\n');
}
