import type { EmailEventType } from '@mailtrail/events';
import {
  bounced,
  deferred,
  handedToFilter,
  reinjected,
  removed,
  sent,
  submitted,
} from '@mailtrail/testing';
import type { Dice } from './dice';
import type { Chunk, Log } from './feed';
import type { TrueMessage, TrueRecipient } from './ledger';

const OPEN_MESSAGES = 12;
export const LINE_INTERVAL = 20;
export const DOMAINS = ['example.com', 'example.net', 'example.org'] as const;

/** A line without its time, and the events that it stands for. */
type Step = [line: string, type?: EmailEventType, recipients?: TrueRecipient[]];

/** Gives a line from `@mailtrail/testing` another time and host. */
export function restamp(line: string, at: string, host: string): string {
  return line.replace(/^\w+ \d+ [\d:]+ \w+/, `${at} ${host}`);
}

/** One server's Postfix log, without end. A dozen messages are under way at any time. */
export class HostLog implements Log {
  private readonly open: { message: TrueMessage; steps: Step[] }[] = [];
  private count = 0;

  constructor(
    readonly host: string,
    private readonly dice: Dice,
    private clock: number,
  ) {}

  /** The lines up to the end of so many more messages. Others are left half told. */
  next(messages: number): Chunk {
    const chunk: Chunk = { lines: [], finished: [] };
    while (chunk.finished.length < messages) {
      while (this.open.length < OPEN_MESSAGES) this.begin();
      this.writeLine(chunk);
    }
    return chunk;
  }

  /** The rest of every message that has begun. */
  end(): Chunk {
    const chunk: Chunk = { lines: [], finished: [] };
    while (this.open.length > 0) this.writeLine(chunk);
    return chunk;
  }

  private writeLine(chunk: Chunk): void {
    const entry = this.dice.pick(this.open);
    const [text, type, recipients = []] = entry.steps.shift() as Step;
    const at = new Date((this.clock += LINE_INTERVAL)).toISOString();
    const line = restamp(text, at, this.host);
    chunk.lines.push(line);
    entry.message.lines.push(line);
    if (type) for (const { events } of recipients) events.push({ type, at });
    if (entry.steps.length > 0) return;
    this.open.splice(this.open.indexOf(entry), 1);
    chunk.finished.push(entry.message);
  }

  private begin(): void {
    const { dice } = this;
    const name = `${this.host}-${++this.count}`;
    const messageId = `${name}@shop.example`;
    const serial = this.count.toString(16).toUpperCase().padStart(8, '0');
    const recipients = Array.from({ length: dice.between(1, 3) }, (_, n) =>
      this.recipient(name, n),
    );

    let id = `A${serial}`;
    const [opened, named, queued] = submitted(id, { messageId }) as [string, string, string];
    const steps: Step[] = [
      [opened, 'email.accepted', recipients],
      [named],
      [queued, 'email.processed', recipients],
    ];
    // A content filter takes it and hands it back, so that one message has two queue ids.
    if (dice.percent(20)) {
      const [first, second] = [id, (id = `B${serial}`)];
      const lines = [
        ...reinjected(id, first, { messageId }),
        ...recipients.map(({ address }) => handedToFilter(first, address, second)),
        removed(first),
      ];
      steps.push(...lines.map((line): Step => [line]));
    }

    for (const recipient of recipients) {
      const { address, status } = recipient;
      const deferrals = status === 'deferred' || dice.percent(15) ? dice.between(1, 2) : 0;
      for (let n = 0; n < deferrals; n++) {
        steps.push([deferred(id, address), 'email.deferred', [recipient]]);
      }
      if (status === 'delivered') steps.push([sent(id, address), 'email.delivered', [recipient]]);
      if (status === 'bounced') steps.push([bounced(id, address), 'email.bounced', [recipient]]);
    }
    if (recipients.every(({ status }) => status !== 'deferred')) steps.push([removed(id)]);
    this.open.push({ message: { messageId, recipients, lines: [], legs: 1 }, steps });
  }

  private recipient(message: string, place: number): TrueRecipient {
    const { dice } = this;
    const status = dice.percent(10) ? 'bounced' : dice.percent(5) ? 'deferred' : 'delivered';
    // Some dead addresses get mail from every host, so that copies race to suppress them.
    const name = status === 'bounced' && dice.percent(50) ? `gone${this.count >> 4}` : message;
    return {
      address: `${name}.${place}@${dice.pick(DOMAINS)}`,
      status,
      events: [],
      provisional: [],
    };
  }
}
