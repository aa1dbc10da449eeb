import { setTimeout as sleep } from 'node:timers/promises';
import type { IngestStatus } from '@mailtrail/intake';
import type { Piece } from '@mailtrail/sources';
import { showStatus, warn } from '../output';
import { renderSummary } from '../summary/render-summary';
import { ParseSummary } from '../summary/summary';
import { waitOut } from '../wait-out';
import type { Inputs } from './open-inputs';

const POLL_INTERVAL = 100;
const PATIENCE = 30_000;

/** A server, near or far. */
export interface PieceReceiver {
  accept(piece: Piece): Promise<void>;
  progress(cursor?: string): Promise<IngestStatus>;
}

/** Sends the pieces, waits until they can be queried, and gives their summary. */
export async function sendPieces(
  { pieces, projection }: Inputs,
  destination: PieceReceiver,
  signal?: AbortSignal,
): Promise<string[]> {
  const summary = new ParseSummary();
  for await (const piece of pieces) {
    signal?.throwIfAborted();
    await waitOut(() => destination.accept(piece), warn, signal);
    summary.add(await projection.read(piece));
  }
  summary.add(projection.end());

  let progress: IngestStatus | undefined;
  for (let waited = 0; ; waited += POLL_INTERVAL) {
    const cursor = progress?.cursor ?? undefined;
    progress = await waitOut(() => destination.progress(cursor), warn, signal);
    if (!progress.waiting_for) break;
    if (waited >= 1000) showStatus(`sent; waiting for the ${progress.waiting_for} service`);
    if (waited === PATIENCE)
      warn(`everything is sent; still waiting for the ${progress.waiting_for} service`);
    await sleep(POLL_INTERVAL, undefined, { signal });
  }
  showStatus();
  return renderSummary(summary, projection);
}
