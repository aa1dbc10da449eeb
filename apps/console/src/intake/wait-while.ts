import { get } from '../api/request';
import type { Progress } from '../api/types';
import { withQuery } from '../api/url';

const POLL_INTERVAL = 300;

/** Waits while a service has yet to read what was sent. False if the server could not be asked. */
export async function waitWhile(
  isAwaited: (service: Progress['waiting_for']) => boolean,
): Promise<boolean> {
  try {
    let progress = await get<Progress>('/v1/ingest/progress');
    while (isAwaited(progress.waiting_for)) {
      await new Promise((resume) => setTimeout(resume, POLL_INTERVAL));
      progress = await get<Progress>(withQuery('/v1/ingest/progress', { cursor: progress.cursor }));
    }
    return true;
  } catch {
    return false;
  }
}
