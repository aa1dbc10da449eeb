import { domainOf, isRelayTrouble, type BounceType } from '@mailtrail/events';
import {
  journeyState,
  journeyTimeline,
  laterLegs,
  noRecipients,
  provesAddress,
  type JoinedMessage,
} from '@mailtrail/lifecycle';

/** Past this many domains, only those with trouble are added. */
const MAX_DOMAINS = 100_000;

export interface DomainTotals {
  recipients: number;
  bounced: number;
  deferred: number;
}

export interface ReasonTotals {
  recipients: number;
  type: BounceType;
  /** The earliest reply, and its time. */
  example: string;
  exampleAt: string;
}

/** Totals over the final state of each recipient. */
export class ParseSummary {
  messages = 0;
  deferrals = 0;
  outOfBand = 0;
  /** Recipients: with more than one leg, last heard of at a named relay, and on hold. */
  joined = 0;
  handedOn = 0;
  held = 0;
  /** Those that count as delivered, but were last heard of at a provider's SMTP host. */
  atProvider = 0;
  first?: string;
  last?: string;
  readonly outcomes = noRecipients();
  readonly bounceTypes = new Map<BounceType, number>();
  readonly domains = new Map<string, DomainTotals>();
  /** By the rule that classified the bounce, or the last deferral of a recipient still waiting. */
  readonly reasons = new Map<string, ReasonTotals>();

  add(messages: Iterable<JoinedMessage>): void {
    for (const { journeys } of messages) {
      this.messages++;
      for (const journey of journeys) {
        const [{ facts }] = journey;
        const events = journeyTimeline(journey);
        const { status, deferral_count, bounce_type, handed_to, held_at } = journeyState(
          journey,
          events,
        );
        if (laterLegs(journey).length > 0) this.joined++;
        if (handed_to) this.handedOn++;
        if (held_at) this.held++;
        this.outcomes[status]++;
        this.deferrals += deferral_count;
        if (bounce_type)
          this.bounceTypes.set(bounce_type, (this.bounceTypes.get(bounce_type) ?? 0) + 1);
        for (const { type, occurred_at, detail } of events) {
          if (type === 'email.delivered' && !provesAddress(detail)) this.atProvider++;
          if (type === 'email.out_of_band_bounce') this.outOfBand++;
          if (!this.first || occurred_at < this.first) this.first = occurred_at;
          if (!this.last || occurred_at > this.last) this.last = occurred_at;
        }

        const trouble = status === 'bounced' || status === 'deferred' ? status : undefined;
        const failure = trouble && events.findLast(({ type }) => type === `email.${trouble}`);
        const isAtRelay = failure !== undefined && isRelayTrouble(failure.detail);
        this.countDomain(domainOf(facts.address), isAtRelay ? undefined : trouble);
        if (!failure) continue;
        const {
          bounce_rule = '',
          bounce_type: type = 'undetermined',
          bounce_description = '',
        } = failure.detail;
        const reason = this.reasons.get(bounce_rule) ?? {
          recipients: 0,
          type,
          example: bounce_description,
          exampleAt: failure.occurred_at,
        };
        if (failure.occurred_at < reason.exampleAt) {
          reason.example = bounce_description;
          reason.exampleAt = failure.occurred_at;
        }
        reason.recipients++;
        this.reasons.set(bounce_rule, reason);
      }
    }
  }

  private countDomain(domain: string, trouble?: 'bounced' | 'deferred'): void {
    let totals = this.domains.get(domain);
    if (!totals) {
      if (this.domains.size >= (trouble ? 2 : 1) * MAX_DOMAINS) return;
      totals = { recipients: 0, bounced: 0, deferred: 0 };
      this.domains.set(domain, totals);
    }
    totals.recipients++;
    if (trouble) totals[trouble]++;
  }
}
