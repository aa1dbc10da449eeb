import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { Chores, Logger, SETTINGS, type BackgroundLoop } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { Claims, Lane, refill, survey } from '@mailtrail/webhooks';
import { Recorder } from '../record/recorder';
import { Courier } from './courier';
import { Slots } from './slots';

/** Work that this process queues wakes it. Polling finds retries, and what other processes left. */
const POLL_INTERVAL = 1000;
/** How often to look for the claims of a copy that has died. */
const RESCUE_INTERVAL = 3000;
/** Attempts that are still open after this are made again by the next dispatcher. */
const STOP_GRACE = 5000;

/** Keeps a lane for each endpoint that has deliveries due, and starts attempts as slots allow. */
@Injectable()
export class Dispatcher extends Chores {
  private readonly lanes = new Map<string, Lane>();
  private readonly attempts = new Set<Promise<void>>();
  private readonly slots: Slots;
  private readonly loop: BackgroundLoop;
  private alarm?: NodeJS.Timeout;
  private nextPoll = 0;
  private nextRescue = 0;
  private hasNews = false;
  private isStopping = false;

  constructor(
    private readonly database: Database,
    private readonly claims: Claims,
    private readonly courier: Courier,
    private readonly recorder: Recorder,
    @Inject(SETTINGS) private readonly settings: Settings,
    logger: Logger,
  ) {
    super(logger);
    this.slots = new Slots(settings.webhookConcurrency);
    this.loop = this.repeat({ name: 'webhook dispatch', interval: POLL_INTERVAL }, () =>
      this.turn(),
    );
  }

  override onApplicationBootstrap(): void {
    this.recorder.start(() => this.lookForWork());
    super.onApplicationBootstrap();
  }

  override async onModuleDestroy(): Promise<void> {
    this.isStopping = true;
    await super.onModuleDestroy();
    clearTimeout(this.alarm);
    await Promise.race([Promise.all(this.attempts), sleep(STOP_GRACE, 0, { ref: false })]);
    await this.recorder.stop();
    await this.claims.close();
  }

  lookForWork(): void {
    this.hasNews = true;
    this.loop.wake();
  }

  private async turn(): Promise<boolean> {
    await this.claims.open();
    await this.findWork();
    const now = performance.now();
    const lanes = [...this.lanes.values()];
    for (const lane of lanes) if (lane.isStale(now)) this.claims.giveBack(lane.surrender());
    await this.claims.settle();
    if (!this.recorder.isBehind) {
      const hungry = lanes.filter((lane) => this.isHungry(lane, now));
      await refill(this.database, this.claims, hungry);
    }
    this.startAttempts();

    for (const lane of lanes) if (lane.isForgettable(now)) this.lanes.delete(lane.id);
    const next = lanes.reduce((time, lane) => Math.min(time, lane.wakesAt(now)), this.nextPoll);
    clearTimeout(this.alarm);
    this.alarm = setTimeout(() => this.loop.wake(), Math.ceil(next - performance.now()));
    return false;
  }

  private async findWork(): Promise<void> {
    if (performance.now() >= this.nextRescue) {
      await this.claims.freeAbandoned();
      this.nextRescue = performance.now() + RESCUE_INTERVAL;
    }
    if (performance.now() >= this.nextPoll) this.nextPoll = performance.now() + POLL_INTERVAL;
    else if (!this.hasNews) return;

    this.hasNews = false;
    for (const { id, due_in } of await survey(this.database, POLL_INTERVAL)) {
      const lane = this.lanes.get(id) ?? new Lane(id, this.settings.webhookEndpointConcurrency);
      this.lanes.set(id, lane);
      lane.expectWork(performance.now() + due_in);
    }
  }

  private isHungry(lane: Lane, now: number): boolean {
    return lane.appetite(now) > 0 && (lane.inFlight > 0 || this.slots.admits(lane));
  }

  private startAttempts(): void {
    const now = performance.now();
    let ready = [...this.lanes.values()];
    while (!this.isStopping) {
      ready = ready.filter((lane) => lane.canStart(now));
      const lane = this.slots.choose(ready);
      if (!lane) return;
      this.startAttempt(lane);
    }
  }

  private startAttempt(lane: Lane): void {
    const freeSlot = this.slots.take(lane);
    const attempt = this.courier
      .attemptNext(lane)
      .catch((error: unknown) => this.logger.error({ err: error }, 'a webhook attempt broke'))
      .then(() => {
        freeSlot();
        this.attempts.delete(attempt);
        this.startAttempts();
        this.loop.wake();
      });
    this.attempts.add(attempt);
  }
}
