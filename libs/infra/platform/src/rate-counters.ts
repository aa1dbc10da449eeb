import { messageOf } from '@mailtrail/events';
import { Redis } from 'ioredis';
import { RateLimiterMemory, RateLimiterRedis } from 'rate-limiter-flexible';
import type { Logger } from './logger';

const REDIS_TIMEOUT = 250;

/** Adds uses of a key, by default one, and says how many its window has had and when the window ends. */
export type RateCounter = (
  key: string,
  uses?: number,
) => Promise<{ count: number; millisecondsLeft: number }>;

/** With Redis all copies share each count. Without it, or while it is away, each counts for itself. */
export class RateCounters {
  private redis?: Redis;

  constructor(
    private readonly redisUrl: string | undefined,
    private readonly logger: Logger,
  ) {}

  create(name: string, windowSeconds: number): RateCounter {
    // Limits differ by key, so the library only counts, and `points` plays no part.
    const options = { points: 1, duration: windowSeconds, keyPrefix: `mailtrail:${name}` };
    const own = new RateLimiterMemory(options);
    if (this.redisUrl) this.redis ??= connect(this.redisUrl, this.logger);
    const shared = this.redis && new RateLimiterRedis({ ...options, storeClient: this.redis });

    return async (key, uses) => {
      const result =
        (await shared?.penalty(key, uses).catch(() => undefined)) ?? (await own.penalty(key, uses));
      return { count: result.consumedPoints, millisecondsLeft: Math.max(1, result.msBeforeNext) };
    };
  }

  close(): void {
    this.redis?.disconnect();
  }
}

function connect(url: string, logger: Logger): Redis {
  const redis = new Redis(url, {
    // A count that comes late is of no use, so nothing waits for a connection or is sent twice.
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    commandTimeout: REDIS_TIMEOUT,
    socketTimeout: 4 * REDIS_TIMEOUT,
  });
  let isAway = false;
  redis.on('error', (error) => {
    if (!isAway)
      logger.warn(
        `Redis is unavailable, so each copy applies rate limits alone: ${messageOf(error)}`,
      );
    isAway = true;
  });
  redis.on('ready', () => {
    logger.info('sharing rate limits through Redis');
    isAway = false;
  });
  return redis;
}
