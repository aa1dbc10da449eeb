import { get } from '../api/request';
import type { Progress } from '../api/types';
import { withQuery } from '../api/url';

const POLL_INTERVAL = 300;

/** Waits while a service has yet to read what was sent. False if it was called off, or could not ask. */
export async function waitWhile(
  isAwaited: (service: Progress['waiting_for']) => boolean,
  signal: AbortSignal,
): Promise<boolean> {
  try {
    let progress = await get<Progress>('/v1/ingest/progress', { signal });
    while (isAwaited(progress.waiting_for)) {
      await new Promise((resume) => setTimeout(resume, POLL_INTERVAL));
      progress = await get<Progress>(
        withQuery('/v1/ingest/progress', { cursor: progress.cursor }),
        { signal },
      );
    }
    return true;
  } catch {
    return false;
  }
}
