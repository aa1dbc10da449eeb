import { setTimeout as sleep } from 'node:timers/promises';
import { linksIn } from '../support/sending';
import type { Dice } from './dice';
import type { Ledger, Visit } from './ledger';

const PATIENCE = 8000;
const RETRY_INTERVAL = 300;
/** After this long the API lets a reader through, whether or not the visit is stored yet. */
const LET_THROUGH_AFTER = 1000;

/** Opens some of the mail that arrives, and clicks its link. */
export class LinkFollower {
  private readonly following: Promise<void>[] = [];

  constructor(
    private readonly apiUrls: string[],
    private readonly ledger: Ledger,
    private readonly dice: Dice,
    private readonly aborted: AbortSignal,
  ) {}

  readonly read = (recipient: string, html: string): void => {
    if (!this.dice.percent(30)) return;
    this.following.push(
      this.follow(recipient, 'email.opened', linksIn(html, 'open')),
      this.follow(recipient, 'email.clicked', linksIn(html, 'click')),
    );
  };

  async settled(): Promise<void> {
    while (this.following.length > 0) await Promise.all(this.following.splice(0));
  }

  private async follow(recipient: string, type: Visit['type'], [link]: string[]): Promise<void> {
    const path = String(link).slice(String(link).indexOf('/t/'));
    while (!this.aborted.aborted) {
      const began = Date.now();
      const status = await fetch(this.dice.pick(this.apiUrls) + path, {
        redirect: 'manual',
        signal: AbortSignal.timeout(PATIENCE),
      }).then(
        ({ status }) => status,
        () => undefined,
      );
      const isAnswered = status !== undefined && status !== 503;
      const isAcknowledged = isAnswered && Date.now() - began < LET_THROUGH_AFTER;
      this.ledger.visits.push({ recipient, type, isAcknowledged });
      if (isAnswered) return;
      await sleep(RETRY_INTERVAL);
    }
  }
}
