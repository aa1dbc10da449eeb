import { Inject, Injectable } from '@nestjs/common';
import { MAX_ADDRESS_LENGTH, messageOf, OutageError, storableText } from '@mailtrail/events';
import { Logger, SETTINGS, within } from '@mailtrail/platform';
import { ObservationRecorder } from '@mailtrail/sending';
import type { Settings } from '@mailtrail/settings';
import { suppressedReply } from '@mailtrail/sources';
import { SuppressionList } from '@mailtrail/suppressions';
import { Workspaces } from '@mailtrail/workspaces';
import { Counter, Registry } from 'prom-client';
import { observePolicyRefusal, type PolicyRefusal } from './observe-refusal';
import { parseContext } from './parse-context';
import type { PolicyRequest } from './read-requests';

/** Postfix goes on to its next restriction. `OK` would skip them, and could open a relay. */
const NO_OPINION = 'DUNNO';
/** How long a database that failed is left alone, so that not every recipient waits for it. */
const REST = 2000;
const WARNING_INTERVAL = 60_000;

/** Decides what Postfix is to do with a recipient. Whatever goes wrong here, the mail goes on. */
@Injectable()
export class Policy {
  private readonly counter: Counter<'outcome'>;
  /** A workspace is never deleted, and the default one never changes. */
  private readonly workspaceIds = new Map<string | undefined, string>();
  private restingUntil = 0;
  private warnedAt = -Infinity;

  constructor(
    private readonly list: SuppressionList,
    private readonly workspaces: Workspaces,
    private readonly recorder: ObservationRecorder,
    private readonly logger: Logger,
    @Inject(SETTINGS) private readonly settings: Settings,
    registry: Registry,
  ) {
    this.counter = new Counter({
      name: 'mailtrail_policy_requests_total',
      help: 'Questions from Postfix, by whether the recipient was allowed, refused or left unchecked.',
      labelNames: ['outcome'],
      registers: [registry],
    });
    // From zero, or a rate would miss the first of them.
    this.counter.inc({ outcome: 'unchecked' }, 0);
  }

  async actionFor(request: PolicyRequest): Promise<string> {
    if (request.protocol_state !== 'RCPT') {
      return this.unchecked('put check_policy_service in smtpd_recipient_restrictions');
    }
    if (performance.now() < this.restingUntil) return this.unchecked('PostgreSQL is unavailable');

    const { policyTimeout } = this.settings;
    let refusal;
    try {
      refusal = await within(policyTimeout, this.lookUp(request));
      if (refusal === undefined)
        throw new OutageError('PostgreSQL', { message: 'no answer in time' });
    } catch (error) {
      if (error instanceof OutageError) this.restingUntil = performance.now() + REST;
      return this.unchecked(messageOf(error));
    }
    if (!refusal) {
      this.counter.inc({ outcome: 'allowed' });
      return NO_OPINION;
    }

    if (this.recorder.isStalled) return this.unchecked('events cannot be stored');
    // A refusal stands once its event is on the way. Otherwise delivered mail could show as rejected.
    try {
      await this.recorder.record(observePolicyRefusal(request, refusal, Date.now()), policyTimeout);
    } catch (error) {
      return this.unchecked(messageOf(error));
    }
    this.counter.inc({ outcome: 'refused' });
    return refusal.reply;
  }

  private async lookUp(request: PolicyRequest): Promise<PolicyRefusal | null> {
    const { category, subaccountId, workspaceId: named } = parseContext(request.policy_context);
    const workspaceId = await this.workspaceId(named);
    const recipient = storableText(request.recipient ?? '', MAX_ADDRESS_LENGTH);
    const [verdict] = await this.list.check(workspaceId, [recipient], category, subaccountId);
    const reason = verdict?.suppressions[0]?.reason;
    return reason
      ? { workspaceId, subaccountId, category, recipient, reply: suppressedReply(reason) }
      : null;
  }

  private async workspaceId(named?: string): Promise<string> {
    const known = this.workspaceIds.get(named);
    if (known) return known;
    const { id } = await (named ? this.workspaces.get(named) : this.workspaces.ensureDefault());
    this.workspaceIds.set(named, id);
    return id;
  }

  private unchecked(cause: string): string {
    this.counter.inc({ outcome: 'unchecked' });
    if (performance.now() - this.warnedAt > WARNING_INTERVAL) {
      this.warnedAt = performance.now();
      this.logger.warn(`the policy service is letting mail through unchecked: ${cause}`);
    }
    return NO_OPINION;
  }
}
