import type { LabelBasis, Observation, Occurrence } from '@mailtrail/events';
import { isThisMachine } from '../filter-signs';
import { firstOfEach, headerFacts, type Labelled } from './header-facts';
import { compileRule, type Given, type LabelRule } from './label-rule';
import type { LoggedHeader, LoggedMail, Origin } from './logged-mail';
import { trustTest, type Trust } from './trust';

/** How a workspace has its mail labelled. */
export interface Labelling {
  /** How often it has been changed. */
  revision: number;
  /** In order. */
  rules: LabelRule[];
  /** Null if everybody's headers count. */
  trust: Trust | null;
}

export const NO_LABELLING: Labelling = { revision: 0, rules: [], trust: null };

export interface MailLabels extends Given {
  isTrusted: boolean;
  /** The places of the rules that matched, whether or not an earlier one outranks them. */
  matched: number[];
}

/** Labels the mail of every kind of server, by its headers and by a workspace's rules. */
export class Labeller {
  private readonly rules: ReturnType<typeof compileRule>[];
  private readonly trusts?: (origin: Origin) => boolean;
  private readonly needsOrigin: boolean;
  private readonly read = new WeakMap<LoggedHeader[], Labelled>();

  /** `onMail` hears of each mail that is labelled. */
  constructor(
    private readonly labelling = NO_LABELLING,
    private readonly onMail?: (emailId: string, mail: LoggedMail) => void,
  ) {
    const { rules, trust } = labelling;
    this.rules = rules.map(compileRule);
    this.trusts = trust ? trustTest(trust) : undefined;
    this.needsOrigin = trust !== null || rules.some(({ field }) => field === 'login');
  }

  /** Whether a reader may skip `label` for a mail that has no logged headers. */
  get isIdle(): boolean {
    return this.labelling.revision === 0 && !this.onMail;
  }

  /** `fromHeaders` is what a reader has made of headers that only its own server's mail has. */
  labelsOf(mail: LoggedMail, fromHeaders: Labelled = {}): MailLabels {
    const isTrusted = !this.trusts || (mail.origin !== undefined && this.trusts(mail.origin));
    const usable = isTrusted ? mail : { ...mail, headers: undefined, subject: undefined };
    const results = this.rules.map((rule) => rule(usable));
    const given = results.filter((each) => each !== undefined);
    return {
      ...firstOfEach([...given, this.factsIn(usable.headers), isTrusted ? fromHeaders : {}]),
      sendingIp: given.find(({ sendingIp }) => sendingIp)?.sendingIp,
      isTrusted,
      matched: results.flatMap((result, index) => (result ? index : [])),
    };
  }

  /** An observation with its mail's labels. They outrank those that it has, but for its IP pool. */
  label(observation: Observation, mail: LoggedMail, fromHeaders?: Labelled): Observation {
    const { email_id, message, event } = observation;
    this.onMail?.(email_id, mail);
    if (this.labelling.revision === 0 && !mail.headers && !fromHeaders) return observation;

    const labels = this.labelsOf(mail, fromHeaders);
    const { sendingIp: sending_ip, isTrusted } = labels;
    const { tags = [], ...facts } = firstOfEach([
      { labels: { ip_pool: message.labels?.ip_pool } },
      labels,
      message,
    ]);
    return {
      ...observation,
      message: { ...message, ...facts, tags, label_basis: this.basisOf(mail, isTrusted) },
      event:
        event && sending_ip && isSentOut(event)
          ? { ...event, detail: { ...event.detail, sending_ip } }
          : event,
    };
  }

  private factsIn(headers: LoggedHeader[] | undefined): Labelled {
    if (!headers) return {};
    const facts = this.read.get(headers) ?? headerFacts(headers);
    this.read.set(headers, facts);
    return facts;
  }

  /**
   * A filter's copy can be told before the log shows that it is one, and a hold before the last header.
   * What is told later then has more evidence, and replaces it. Labels that may lack something
   * replace only those of an earlier revision that may too.
   */
  private basisOf(mail: LoggedMail, isTrusted: boolean): LabelBasis | undefined {
    const { origin, hops = 1, isPartial, isRecord } = mail;
    const { revision } = this.labelling;
    if (isRecord && revision === 0) return undefined;
    if (isPartial || (this.needsOrigin && !origin)) {
      return revision === 0 ? undefined : { revision, evidence: 0, is_partial: true };
    }
    const isFirstHand =
      this.needsOrigin && (origin?.login !== undefined || !isThisMachine(origin?.client ?? '::1'));
    // Sendmail logs the login apart from the client, so mail can seem a stranger's until that is read.
    const hasLogin = this.needsOrigin && !isRecord && origin?.login !== undefined;
    const standing = hasLogin ? 2 : Number(!isTrusted);
    const digits = [Number(isFirstHand), hops, standing, isRecord ? 0 : fieldsIn(mail)];
    return {
      revision,
      evidence: digits.reduce((sum, digit) => sum * 100 + Math.min(digit, 99), 0),
      ...(!isTrusted && { is_untrusted: true }),
    };
  }
}

/** How much a log has shown that a rule can read. Only a line with an attempt names its service. */
function fieldsIn({ headers = [], subject, sender, exits = [] }: LoggedMail): number {
  const others = [subject, sender, exits[1]].filter((field) => field !== undefined);
  return headers.length + others.length;
}

/** Whether it tells of an attempt to reach another server. */
function isSentOut({ type, detail }: Occurrence): boolean {
  if (type === 'email.deferred') return true;
  const isAttempt = type === 'email.delivered' || type === 'email.bounced' || detail.is_hand_off;
  return isAttempt === true && (detail.remote_host ?? detail.remote_ip) !== undefined;
}
