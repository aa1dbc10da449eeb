import { eventually } from './eventually';

export interface Answer {
  status: number;
  headers: Headers;
  body: unknown;
}

/** Calls the REST API as any client would. */
export class ApiClient {
  constructor(
    readonly url: string,
    readonly key: string,
  ) {}

  protected credentials(): Record<string, string> {
    return { authorization: `Bearer ${this.key}` };
  }

  /** An object is sent as JSON; text and bytes as they are. */
  async call(
    method: string,
    path: string,
    body?: unknown,
    headers: Record<string, string> = {},
  ): Promise<Answer> {
    const isRaw = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
    const response = await fetch(this.url + path, {
      method,
      headers: {
        ...this.credentials(),
        ...(!isRaw && { 'content-type': 'application/json' }),
        ...headers,
      },
      body: isRaw ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json') && text !== '';
    return {
      status: response.status,
      headers: response.headers,
      body: isJson ? JSON.parse(text) : text,
    };
  }

  /** The body of an answer that must be a success. */
  async ok(method: string, path: string, body?: unknown): Promise<unknown> {
    const answer = await this.call(method, path, body);
    if (answer.status < 300) return answer.body;
    throw new Error(`${method} ${path} answered ${answer.status}: ${JSON.stringify(answer.body)}`);
  }

  get(path: string): Promise<unknown> {
    return this.ok('GET', path);
  }

  /** Every item of a list. */
  async all(path: string): Promise<unknown[]> {
    const items: unknown[] = [];
    const first = `${path}${path.includes('?') ? '&' : '?'}limit=100`;
    for (let next: string | null = first; next;) {
      const page = (await this.get(next)) as { data: unknown[]; next_cursor: string | null };
      items.push(...page.data);
      next = page.next_cursor && `${first}&starting_after=${page.next_cursor}`;
    }
    return items;
  }

  /** Sends log lines, in UTC and 2026, and waits until they can be queried. */
  async ingest(lines: string[]): Promise<void> {
    await this.ok('POST', '/v1/ingest?timezone=UTC&year=2026', lines.join('\n'));
    await this.settled();
  }

  async settled(): Promise<void> {
    await eventually(async () => {
      const { waiting_for } = (await this.get('/v1/ingest/progress')) as {
        waiting_for: string | null;
      };
      if (waiting_for) throw new Error(`still waiting for ${waiting_for}`);
    });
  }

  async ready(): Promise<void> {
    await eventually(() => this.get('/readyz'));
  }
}
