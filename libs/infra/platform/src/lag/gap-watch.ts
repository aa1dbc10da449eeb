import type { Stream } from '@mailtrail/stream';
import { BackgroundLoop } from '../background-loop';
import type { Logger } from '../logger';

const INTERVAL = 10_000;

/** A consumer finds its own gaps only when it reads on. This finds those of one that is down or stuck. */
export function gapWatch(
  { stream, logger }: { stream: Stream; logger: Logger },
  subscriptions: () => [group: string, topics: string[]][],
): BackgroundLoop | undefined {
  const findGaps = stream.findGaps?.bind(stream);
  if (!findGaps) return undefined;
  return new BackgroundLoop({ name: 'looking for gaps', interval: INTERVAL, logger }, async () => {
    const looks = await Promise.allSettled(
      subscriptions().flatMap(([group, topics]) => topics.map((topic) => findGaps(group, topic))),
    );
    for (const look of looks) if (look.status === 'rejected') throw look.reason;
    return false;
  });
}
