import { Inject, Injectable } from '@nestjs/common';
import type { ClassifyReply } from '@mailtrail/bounces';
import { InputError, isStandIn, messageOf, storableText, timeOf } from '@mailtrail/events';
import { SETTINGS } from '@mailtrail/platform';
import { loadClassifier, type Settings } from '@mailtrail/settings';
import { MailBuilder } from '../mail/mail-builder';
import type { LoadedCopy } from '../queue/copy-loader';
import { mayWriteTo } from '../rules/may-write-to';
import { expiry, outcomeOf, rejection, type SendOutcome } from '../rules/send-outcome';
import { Relay } from './relay';

const LONGEST_STEP_ASIDE = 5 * 60_000;

/** Takes one copy as far as it can go now. */
@Injectable()
export class CopySender {
  private readonly classify: ClassifyReply;

  constructor(
    private readonly builder: MailBuilder,
    private readonly relay: Relay,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    this.classify = loadClassifier(settings);
  }

  async attempt(loaded: LoadedCopy, confirmClaim: () => Promise<void>): Promise<SendOutcome> {
    const objection = this.objectionTo(loaded, Date.now());
    if (objection) return objection;

    const { send, content, recipient, copy } = loaded;
    let built;
    try {
      built = await this.builder.build(send, content, recipient);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return rejection('generation_failure', storableText(messageOf(error), 500), Date.now());
    }

    const builtAt = Date.now();
    const answer = await this.relay.send(built.envelope, built.mail, confirmClaim);
    if (answer.is === 'unavailable') {
      // It may be this very mail that the relay chokes on, so the others get to try first.
      const forAge = Math.min((builtAt - timeOf(send.id)) / 10, LONGEST_STEP_ASIDE);
      return { retryIn: Math.max(2 * this.relay.pause, forAge) };
    }
    const exchange = {
      answer,
      recipient: recipient.address,
      builtAt,
      answeredAt: Date.now(),
      relayHost: this.relay.host,
      outcomeSource: send.outcome_source,
      earlierDeferrals: copy.deferrals,
    };
    return outcomeOf(exchange, this.classify, this.settings.sendRetryDelays);
  }

  private objectionTo(
    { send, copy, recipient, suppressedFor }: LoadedCopy,
    now: number,
  ): SendOutcome | undefined {
    if (isStandIn(recipient.address) || isStandIn(send.from.email)) {
      return rejection('policy_rejection', 'its sender or recipient was erased', now);
    }
    if (suppressedFor) {
      return rejection('recipient_suppressed', `on the suppression list (${suppressedFor})`, now);
    }
    if (!mayWriteTo(recipient.address, this.settings.sendOnlyTo)) {
      return rejection('policy_rejection', 'not among MAILTRAIL_SEND_ONLY_TO', now);
    }
    if (!copy.is_expired) return undefined;
    if (copy.last_deferral) return expiry(copy.last_deferral, this.classify, now);
    const why = ['not handed to the relay in time', this.relay.problem ?? []].flat().join(': ');
    return rejection('transmission_failed', why, now);
  }
}
