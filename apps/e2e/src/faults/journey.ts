import type { EmailEventType } from '@mailtrail/events';
import { bounced, deferred, removed, sent, submitted } from '@mailtrail/testing';
import { PROVIDERS, SERVERS, type Attempt, type Carrier, type Provider } from './carriers';
import type { Dice } from './dice';
import { DOMAINS, LINE_INTERVAL, restamp } from './host-log';
import type { TrueMessage, TrueRecipient } from './ledger';

const POSTFIX_LINES = { deferred, delivered: sent, bounced };
const BEGINNINGS = ['email.accepted', 'email.processed'] as const;
const iso = (time: number): string => new Date(time).toISOString();

/** One message that passes two to four carriers, with what each of them logs of it. */
export class Journey {
  readonly message: TrueMessage;
  /** By the carrier's host. */
  readonly lines = new Map<string, string[]>();

  constructor(
    private readonly number: number,
    private readonly dice: Dice,
    /** The time of the latest line of a server. */
    public clock: number,
  ) {
    const legs = dice.between(2, 4);
    const provider = dice.percent(50) ? dice.pick(PROVIDERS) : undefined;
    const servers = dice.shuffled(SERVERS).slice(0, provider ? legs - 1 : legs);
    const recipients = Array.from({ length: dice.between(1, 3) }, (_, n) => this.recipient(n));
    this.message = { messageId: `journey-${number}@shop.example`, recipients, lines: [], legs };

    let aboard = recipients;
    for (const [index, server] of servers.entries()) {
      aboard = this.passServer(server, aboard, servers[index + 1] ?? provider, index === 0);
    }
    if (provider) this.passProvider(provider, aboard);
  }

  /** Gives the recipients that it hands on. The first always goes the whole way. */
  private passServer(
    server: Carrier,
    aboard: TrueRecipient[],
    next: Carrier | undefined,
    isFirst: boolean,
  ): TrueRecipient[] {
    const id = server.idOf(this.number);
    const log = (text: string): string => {
      const at = iso((this.clock += LINE_INTERVAL));
      this.write(server, restamp(text, at, server.host));
      return at;
    };
    const [opened, , queued] = submitted(id, { messageId: this.message.messageId }).map(log);
    note(aboard, isFirst ? 'events' : 'provisional', 'email.accepted', opened as string);
    note(aboard, isFirst ? 'events' : 'provisional', 'email.processed', queued as string);

    const onward = next ? aboard.filter((_, n) => n === 0 || this.dice.percent(75)) : [];
    const leaving = aboard.filter((each) => !onward.includes(each));
    for (const recipient of leaving) {
      for (const result of this.attemptsFor(recipient)) {
        const at = log(POSTFIX_LINES[result](id, recipient.address));
        note([recipient], 'events', `email.${result}`, at);
      }
    }
    if (next) {
      const { relay } = next;
      for (const recipient of this.dice.percent(15) ? onward : []) {
        const text = `connect to ${relay}: Connection refused`;
        const at = log(deferred(id, recipient.address, { relay: 'none', text }));
        note([recipient], 'events', 'email.deferred', at);
      }
      for (const recipient of onward) {
        const text = next.reply(next.idOf(this.number));
        const at = log(sent(id, recipient.address, { relay, text }));
        if (!next.isNamed) note([recipient], 'provisional', 'email.delivered', at);
      }
    }
    if (leaving.every(({ status }) => status !== 'deferred')) log(removed(id));
    return onward;
  }

  private passProvider(provider: Provider, aboard: TrueRecipient[]): void {
    // SendGrid's times are whole seconds.
    let time = Math.ceil(this.clock / 1000) * 1000;
    const mail = {
      id: provider.idOf(this.number),
      messageId: this.message.messageId,
      addresses: aboard.map(({ address }) => address),
      acceptedAt: iso(time),
    };
    for (const record of provider.accepted(mail)) this.write(provider, JSON.stringify(record));
    note(aboard, 'provisional', 'email.accepted', mail.acceptedAt);
    note(aboard, 'provisional', 'email.processed', mail.acceptedAt);

    for (const recipient of aboard) {
      for (const result of this.attemptsFor(recipient)) {
        const at = iso((time += 1000));
        this.write(provider, JSON.stringify(provider.attempt(mail, recipient.address, result, at)));
        note([recipient], 'events', `email.${result}`, at);
        // It can overtake the acceptance when partitions are added, and then stands in for that.
        for (const type of provider.tellsAcceptance ? [] : BEGINNINGS)
          note([recipient], 'provisional', type, at);
      }
    }
  }

  private attemptsFor({ status }: TrueRecipient): Attempt[] {
    return this.dice.percent(15) ? ['deferred', status] : [status];
  }

  private write({ host }: Carrier, line: string): void {
    this.lines.set(host, [...(this.lines.get(host) ?? []), line]);
    this.message.lines.push(line);
  }

  private recipient(place: number): TrueRecipient {
    const { dice, number } = this;
    const status = dice.percent(25) ? 'bounced' : dice.percent(5) ? 'deferred' : 'delivered';
    // A later hand-off to a dead address looks like proof that it works, until its next leg is known.
    const isShared = status === 'bounced' && dice.percent(50);
    const name = isShared ? `lost${number >> 5}` : `journey-${number}`;
    const address = `${name}.${place}@${isShared ? DOMAINS[0] : dice.pick(DOMAINS)}`;
    return { address, status, events: [], provisional: [] };
  }
}

function note(
  recipients: TrueRecipient[],
  list: 'events' | 'provisional',
  type: EmailEventType,
  at: string,
): void {
  for (const recipient of recipients) recipient[list].push({ type, at });
}
