// The log of a busy Postfix: messages overlap, and some are filtered, deferred, bounced or expire.
import { pipeline } from 'node:stream/promises';
import { seededRandom } from './random.mjs';
import { makeMessage } from './traffic.mjs';

const START = Date.UTC(2026, 2, 2, 8);
/** In milliseconds. One message arrives each tick. */
const TICK = 20;
const RETRY_TICKS = 60_000 / TICK;
const CLIENT = 'app1.shop.example[10.0.0.21]';

/** How the product must be told to read these lines, which name neither year nor zone. */
export const READING = { year: '2026', timezone: 'UTC' };

export class PostfixLog {
  /** What the lines given so far tell, once they have all been taken. */
  truth = { lines: 0, messages: 0, recipients: 0, events: 0, delivered: 0, bounced: 0 };
  #due = new Map();
  #tick = 0;
  #queued = 0;

  constructor({ seed = 1, host = 'mta1' } = {}) {
    this.random = seededRandom(seed);
    this.host = host;
  }

  /** About `count` lines, after those of `open` messages that never leave the queue. */
  *lines(count, { open = 0 } = {}) {
    for (let wanted = count; this.#due.size > 0 || this.truth.lines < wanted; this.#tick++) {
      const isStuck = this.truth.messages < open;
      if (isStuck || this.truth.lines < wanted) this.#submit(makeMessage(this.random, { isStuck }));
      if (isStuck) wanted = this.truth.lines + count + 1;

      const due = this.#due.get(this.#tick);
      if (!due) continue;
      this.#due.delete(this.#tick);
      const [, day, month, , time] = new Date(START + this.#tick * TICK).toUTCString().split(' ');
      const prefix = `${month} ${day.replace(/^0/, ' ')} ${time} ${this.host} postfix/`;
      for (const line of due) yield prefix + line;
    }
  }

  #log(tick, daemon, text) {
    const pid = daemon === 'qmgr' ? 1170 : this.random.between(2000, 2099);
    if (!this.#due.has(tick)) this.#due.set(tick, []);
    this.#due.get(tick).push(`${daemon}[${pid}]: ${text}`);
    this.truth.lines++;
  }

  #submit(message) {
    this.truth.messages++;
    this.truth.recipients += message.recipients.length;
    // Each recipient is accepted and processed.
    this.truth.events += 2 * message.recipients.length;

    let tick = this.#tick;
    let id = this.#receive(tick, 'smtpd', CLIENT, message);
    if (message.isFiltered) {
      this.#activate(tick + 1, id, message);
      tick += this.random.between(2, 10);
      const next = this.#receive(tick, 'reinject/smtpd', 'localhost[127.0.0.1]', message);
      const handedOn = `sent (250 2.0.0 from MTA(smtp:[127.0.0.1]:10025): 250 2.0.0 Ok: queued as ${next})`;
      for (const { address } of message.recipients) {
        this.#attempt(tick + 1, id, address, '127.0.0.1[127.0.0.1]:10024', '2.0.0', handedOn);
      }
      this.#log(tick + 1, 'qmgr', `${id}: removed`);
      id = next;
    }
    this.#deliver(tick + 1, id, message);
  }

  #queueId() {
    const inode = (0x23c000 + this.#queued++).toString(16);
    return (this.random.hex(5) + inode).toUpperCase();
  }

  #receive(tick, daemon, client, { id: messageId, sender, subject, recipients }) {
    const id = this.#queueId();
    const to = recipients.at(-1).address;
    this.#log(tick, daemon, `connect from ${client}`);
    this.#log(tick, daemon, `${id}: client=${client}`);
    this.#log(tick, 'cleanup', `${id}: message-id=<${messageId}>`);
    this.#log(
      tick,
      'cleanup',
      `${id}: info: header Subject: ${subject} from ${client}; from=<${sender}> to=<${to}> proto=ESMTP helo=<app1.shop.example>`,
    );
    this.#log(
      tick + 1,
      daemon,
      `disconnect from ${client} ehlo=1 mail=1 rcpt=${recipients.length} data=1 quit=1 commands=${4 + recipients.length}`,
    );
    return id;
  }

  #activate(tick, id, { sender, size, recipients }) {
    this.#log(
      tick,
      'qmgr',
      `${id}: from=<${sender}>, size=${size}, nrcpt=${recipients.length} (queue active)`,
    );
  }

  #attempt(tick, id, address, relay, dsn, outcome) {
    const wait = this.random.between(10, 99) / 100;
    this.#log(
      tick,
      'smtp',
      `${id}: to=<${address}>, relay=${relay}, delay=${wait}, delays=0.01/0/0.04/${wait}, dsn=${dsn}, status=${outcome}`,
    );
  }

  #deliver(start, id, message) {
    let tick = start;
    let waiting = message.recipients;
    for (let round = 0; waiting.length > 0; round++) {
      if (round > 0) tick += RETRY_TICKS;
      this.#activate(tick, id, message);
      tick += this.random.between(5, 60);
      for (const recipient of waiting) this.#answer(tick, id, recipient, recipient.answers[round]);
      if (message.isStuck) return;

      const ended = waiting.filter(({ answers }) => answers.length === round + 1);
      const outcomes = ended.map(({ answers }) => answers[round].status);
      const expired = outcomes.filter((status) => status === 'deferred').length;
      if (expired > 0) {
        this.#log(
          tick,
          'qmgr',
          `${id}: from=<${message.sender}>, status=expired, returned to sender`,
        );
        this.truth.events += expired;
        this.truth.bounced += expired;
      }
      if (outcomes.some((status) => status !== 'sent')) this.#notify(tick, id, message.sender);
      waiting = waiting.filter((recipient) => !ended.includes(recipient));
    }
    this.#log(tick + 1, 'qmgr', `${id}: removed`);
  }

  #answer(tick, id, { address, domain }, { status, code, text }) {
    const server = `mx.${domain}[198.51.100.${this.random.between(1, 8)}]`;
    const token = `${this.random.between(1.7e9, 1.8e9)} ${this.random.hex(20)}`;
    const reply = `${code} ${text({ address, token })}`;
    const said =
      status === 'sent' ? reply : `host ${server} said: ${reply} (in reply to RCPT TO command)`;
    this.#attempt(tick, id, address, `${server}:25`, code.slice(4), `${status} (${said})`);
    this.truth.events++;
    if (status === 'sent') this.truth.delivered++;
    if (status === 'bounced') this.truth.bounced++;
  }

  /** Postfix's own notice to the sender, which logs `status=sent` and is no delivery. */
  #notify(tick, id, sender) {
    const notice = this.#queueId();
    this.#log(tick, 'cleanup', `${notice}: message-id=<${notice}@${this.host}.shop.example>`);
    this.#activate(tick, notice, { sender: '', size: 3100, recipients: [sender] });
    this.#log(tick, 'bounce', `${id}: sender non-delivery notification: ${notice}`);
    this.#attempt(
      tick + 3,
      notice,
      sender,
      'mx.shop.example[192.0.2.9]:25',
      '2.0.0',
      'sent (250 2.0.0 Ok)',
    );
    this.#log(tick + 3, 'qmgr', `${notice}: removed`);
  }
}

/** Joins lines into pieces of text, `size` lines to each. */
export function* inPieces(lines, size) {
  let piece = [];
  for (const line of lines) {
    if (piece.push(line) < size) continue;
    yield `${piece.join('\n')}\n`;
    piece = [];
  }
  if (piece.length > 0) yield `${piece.join('\n')}\n`;
}

export function writeLines(lines, stream) {
  return pipeline(inPieces(lines, 1000), stream);
}
