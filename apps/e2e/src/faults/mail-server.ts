import { once } from 'node:events';
import fs from 'node:fs';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import PostalMime from 'postal-mime';
import { SMTPServer, type SMTPServerDataStream, type SMTPServerSession } from 'smtp-server';
import type { Dice } from './dice';
import type { ServiceCopy } from './service-copy';

/** Addresses that begin so are refused for good, or put off once. */
export const GONE = 'gone';
export const BUSY = 'busy';

/** A mail that the server has taken whole. */
export interface Arrival {
  recipient: string;
  messageId?: string;
  /** The process that sent it, and the name of its copy. */
  sender?: { pid: number; name: string };
  /** When the final dot came. */
  at: number;
  /** When the server said 250, whether or not anyone was left to hear it. */
  answeredAt: number;
}

const refusal = (responseCode: number, text: string): Error =>
  Object.assign(new Error(text), { responseCode });

/** An SMTP server that keeps a ledger. Some of its answers are slow, so that faults meet mail in flight. */
export class MailServer {
  readonly arrivals: Arrival[] = [];
  /** Whose processes may connect. */
  copies: ServiceCopy[] = [];
  onHtml?: (recipient: string, html: string) => void;
  private readonly senders = new Map<string, Arrival['sender']>();
  private readonly putOff = new Set<string>();
  private readonly server = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 1,
    onConnect: ({ id, remotePort }, done) => {
      this.senders.set(id, this.ownerOf(remotePort));
      done();
    },
    onRcptTo: ({ address }, _session, done) => done(this.objectionTo(address)),
    onData: (stream, session, done) => void this.take(stream, session).then(() => done(), done),
  });

  private constructor(private readonly dice: Dice) {}

  static async start(dice: Dice): Promise<MailServer> {
    const mail = new MailServer(dice);
    // A client that is killed drops its connections.
    mail.server.on('error', () => undefined);
    await once(mail.server.listen(0, '127.0.0.1'), 'listening');
    return mail;
  }

  get url(): string {
    return `smtp://127.0.0.1:${this.port}`;
  }

  /** Whether a copy of this name is waiting for the answer to a mail. */
  owesAnswerTo(name: string): boolean {
    const now = Date.now();
    return this.arrivals.some(
      ({ sender, answeredAt }) => sender?.name === name && answeredAt > now,
    );
  }

  stop(): Promise<void> {
    return new Promise((resolve) => this.server.close(resolve));
  }

  private get port(): number {
    return (this.server.server.address() as AddressInfo).port;
  }

  private objectionTo(address: string): Error | undefined {
    if (address.startsWith(GONE)) return refusal(550, '5.1.1 User unknown');
    if (!address.startsWith(BUSY) || this.putOff.has(address)) return undefined;
    this.putOff.add(address);
    return refusal(451, '4.3.2 Try again later');
  }

  private async take(stream: SMTPServerDataStream, session: SMTPServerSession): Promise<void> {
    const recipient = session.envelope.rcptTo.map(({ address }) => address).join();
    const raw = await buffer(stream);
    const at = Date.now();
    const delay = this.dice.percent(20) ? this.dice.between(500, 6000) : 0;
    const { messageId, html } = await PostalMime.parse(raw);
    const sender = this.senders.get(session.id);
    const arrival = { recipient, messageId, sender, at, answeredAt: at + delay };
    this.arrivals.push(arrival);
    if (html) this.onHtml?.(recipient, html);
    await sleep(delay, undefined, { ref: false });
    arrival.answeredAt = Date.now();
  }

  /** Linux lists each connection's socket, and each process's sockets. */
  private ownerOf(clientPort: number): Arrival['sender'] {
    const hex = (port: number): string => `:${port.toString(16).toUpperCase().padStart(4, '0')}`;
    const inode = fs
      .readFileSync('/proc/net/tcp', 'latin1')
      .split('\n')
      .map((line) => line.trim().split(/ +/))
      .find(([, from, to]) => from?.endsWith(hex(clientPort)) && to?.endsWith(hex(this.port)))?.[9];
    const copy = this.copies.find(({ pid }) => filesOf(pid).includes(`socket:[${inode}]`));
    return copy && { pid: copy.pid, name: copy.name };
  }
}

/** A process can end, and close any file, while it is looked at. */
function filesOf(pid: number): string[] {
  const orNone = (read: () => string[]): string[] => {
    try {
      return read();
    } catch {
      return [];
    }
  };
  return orNone(() => fs.readdirSync(`/proc/${pid}/fd`)).flatMap((fd) =>
    orNone(() => [fs.readlinkSync(`/proc/${pid}/fd/${fd}`)]),
  );
}
