import { Inject, Injectable } from '@nestjs/common';
import { idOf, isoTime, newId, uuidOf } from '@mailtrail/events';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { RateLimiter, retryWait, Sender, type Lane } from '@mailtrail/webhooks';
import { Recorder } from '../record/recorder';

/** Makes attempts, and hands what came of each to the recorder. */
@Injectable()
export class Courier {
  constructor(
    private readonly sender: Sender,
    private readonly limiter: RateLimiter,
    private readonly recorder: Recorder,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Attempts a lane's next delivery, or holds the lane if its rate limit is used up. */
  async attemptNext(lane: Lane): Promise<void> {
    const { target, claim } = lane.start(performance.now());
    const wait =
      target.rate_limit === null ? 0 : await this.limiter.take(target.id, target.rate_limit);
    if (wait > 0) {
      lane.postpone(claim, performance.now() + wait);
      return;
    }

    const { delivery } = claim;
    const id = uuidOf(newId('wha'));
    const attemptedAt = isoTime(Date.now());
    const message = { id: idOf('whe', delivery.event_id), body: delivery.body };
    const result = await this.sender.send(target, message);
    lane.finish(result, performance.now());

    const schedule = this.settings.webhookRetryDelays;
    const retryIn = retryWait(result, delivery.attempts, schedule, Math.random());
    this.recorder.add({ id, delivery, url: target.url, attemptedAt, result, retryIn });
  }
}
