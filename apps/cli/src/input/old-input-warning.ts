import { setTimeout as sleep } from 'node:timers/promises';
import { classifyReply } from '@mailtrail/bounces';
import { MemoryReader, NO_STORED_MAIL, type Piece } from '@mailtrail/sources';
import { warn } from '../output';

const DAY = 86_400_000;
const SECONDS_TO_STOP = 10;

/** To be awaited before each piece is sent. */
export type PieceCheck = (piece: Piece) => Promise<void>;

/**
 * Says once that old events are about to reach live webhooks. On a terminal it then leaves time to
 * stop. It asks no question, since a script can have a terminal too, and would wait for ever.
 */
export function warningOfOldInput(signal?: AbortSignal): PieceCheck {
  let hasWarned = false;
  return async (piece) => {
    const time = hasWarned ? undefined : await timeBefore(Date.now() - DAY, piece);
    if (!time) return;
    hasWarned = true;
    warn(
      `the input has events from ${time.slice(0, 10)}, and this workspace's webhook endpoints will ` +
        'get each one that is not stored yet; import old mail with --backfill to send them none',
    );
    if (!process.stderr.isTTY) return;
    warn(`going on in ${SECONDS_TO_STOP} seconds; press Ctrl-C to stop`);
    await sleep(SECONDS_TO_STOP * 1000, undefined, { signal });
  };
}

async function timeBefore(limit: number, piece: Piece): Promise<string | undefined> {
  const noState = { get: () => undefined, put: () => undefined };
  const { observations } = await new MemoryReader(classifyReply, NO_STORED_MAIL, noState).read(
    piece,
  );
  const end = new Date(limit).toISOString();
  return observations.find(({ event }) => event && event.occurred_at < end)?.event?.occurred_at;
}
