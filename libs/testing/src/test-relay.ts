import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { freePort } from '@mailtrail/database';
import PostalMime, { type Email } from 'postal-mime';
import { SMTPServer, type SMTPServerOptions } from 'smtp-server';
import { eventually } from './eventually';

export interface RelayedMail extends Email {
  returnPath: string;
  recipient: string;
  /** The id that the relay answered with. */
  queueId: string;
  raw: Buffer;
  isSecure: boolean;
}

/** An SMTP relay on loopback that keeps what it takes, and can go down and come back. */
export class TestRelay {
  readonly received: RelayedMail[] = [];
  /** Every address that it was asked to take mail for. */
  readonly asked: string[] = [];
  connections = 0;
  /** Awaited after a mail is kept and before it is answered. */
  beforeAnswer: (mail: RelayedMail) => Promise<void> = () => Promise.resolve();
  private readonly refusals = new Map<string, string[]>();
  private readonly withheld = new Map<string, Promise<unknown>>();
  private server?: SMTPServer;

  private constructor(
    readonly port: number,
    private readonly options: SMTPServerOptions,
  ) {}

  static async start(options: SMTPServerOptions = {}): Promise<TestRelay> {
    const relay = new TestRelay(await freePort(), options);
    await relay.resume();
    return relay;
  }

  get url(): string {
    return `smtp://127.0.0.1:${this.port}`;
  }

  /** Answers the next RCPTs for an address with these replies, one each. */
  refuse(address: string, ...replies: string[]): void {
    this.refusals.set(address, replies);
  }

  /** Keeps a mail to an address unanswered until the function that this gives is called. */
  withholdAnswer(address: string): () => void {
    const answering = new AbortController();
    this.withheld.set(address, once(answering.signal, 'abort'));
    return () => answering.abort();
  }

  mailsTo(address: string): RelayedMail[] {
    return this.received.filter(({ recipient }) => recipient === address);
  }

  /** Waits for the first mail to an address. */
  mailTo(address: string): Promise<RelayedMail> {
    return eventually(() => {
      const [mail] = this.mailsTo(address);
      if (!mail) throw new Error(`no mail to ${address} has come`);
      return mail;
    });
  }

  async resume(): Promise<void> {
    this.server = new SMTPServer({
      authOptional: true,
      disableReverseLookup: true,
      closeTimeout: 1,
      logger: false,
      onConnect: (_session, done) => {
        this.connections++;
        done();
      },
      onRcptTo: ({ address }, _session, done) => {
        this.asked.push(address);
        const reply = this.refusals.get(address)?.shift();
        if (reply === undefined) done();
        else done(Object.assign(new Error(reply.slice(4)), { responseCode: parseInt(reply) }));
      },
      onData: (stream, { envelope: { mailFrom, rcptTo }, secure }, done) => {
        const returnPath = mailFrom ? mailFrom.address : '';
        const recipient = rcptTo.map(({ address }) => address).join();
        const queueId = randomBytes(5).toString('hex').toUpperCase();
        buffer(stream)
          .then(async (raw) => {
            const parsed = await PostalMime.parse(raw);
            const mail = { ...parsed, returnPath, recipient, queueId, raw, isSecure: secure };
            this.received.push(mail);
            await this.beforeAnswer(mail);
            await this.withheld.get(recipient);
          })
          .then(() => done(null, `Ok: queued as ${queueId}`), done);
      },
      ...this.options,
    });
    // A client that is killed drops its connections.
    this.server.on('error', () => undefined);
    await once(this.server.listen(this.port, '127.0.0.1'), 'listening');
  }

  async stop(): Promise<void> {
    const { server } = this;
    this.server = undefined;
    if (server) await new Promise<void>((resolve) => server.close(resolve));
  }
}
