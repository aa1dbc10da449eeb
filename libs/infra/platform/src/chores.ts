import type { OnApplicationBootstrap, OnModuleDestroy } from '@nestjs/common';
import { ChannelListener, type Database } from '@mailtrail/database';
import { BackgroundLoop, type Chore, type LoopPace } from './background-loop';
import type { Logger } from './logger';

/** Such a loop is woken, or knows when its next work is due. The interval only bounds a missed wake-up. */
export const WHEN_WOKEN = { interval: 60_000, retryInterval: 1000 };
const EXPIRY_INTERVAL = 10 * 60_000;

type Loop = Pick<BackgroundLoop, 'start' | 'wake' | 'stop'>;

/** A provider with background loops. It adds them in its constructor, and they run while the service does. */
export abstract class Chores implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly loops: Loop[] = [];
  private readonly listeners: ChannelListener[] = [];

  constructor(protected readonly logger: Logger) {}

  onApplicationBootstrap(): void | Promise<void> {
    for (const loop of this.loops) loop.start();
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.loops.map((loop) => loop.stop()));
    await Promise.all(this.listeners.map((listener) => listener.close()));
  }

  /** For a loop that is made elsewhere, such as a job runner. */
  protected run<Own extends Loop>(loop: Own): Own {
    this.loops.push(loop);
    return loop;
  }

  protected repeat(pace: LoopPace, chore: Chore): BackgroundLoop {
    return this.run(new BackgroundLoop({ ...pace, logger: this.logger }, chore));
  }

  protected whenWoken(name: string, chore: Chore): BackgroundLoop {
    return this.repeat({ name, ...WHEN_WOKEN }, chore);
  }

  /** A loop that a NOTIFY on `channel` wakes, along with the `others`. */
  protected whenNotified(
    name: string,
    {
      database,
      channel,
      others,
    }: { database: Database; channel: string; others: Pick<Loop, 'wake'>[] },
    chore: Chore,
  ): BackgroundLoop {
    let mayHaveMissedNews = true;
    const listener = new ChannelListener(database, channel, (news) => {
      if (!news) mayHaveMissedNews = true;
      for (const each of [loop, ...others]) each.wake();
    });
    this.listeners.push(listener);
    const loop = this.whenWoken(name, async () => {
      await listener.open();
      // The others may have looked for work while nobody was listening.
      if (mayHaveMissedNews) for (const each of others) each.wake();
      mayHaveMissedNews = false;
      return chore();
    });
    return loop;
  }

  /** For a chore that deletes what is older than `retention`. */
  protected expiring(name: string, retention: number, chore: Chore): void {
    this.repeat({ name, interval: Math.min(EXPIRY_INTERVAL, retention / 2) }, chore);
  }
}
