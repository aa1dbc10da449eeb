// Whether the server is there. It is asked apart from any page's requests, since a page may make
// none, and some of them are rightly slow.
import { currentCredential } from '../session/credential';
import { createStore } from '../ui/store';
import { hasStatus, isOutage } from './failure';
import { askAgain, queryClient, readAgain } from './queries';
import { call, sinceLastRead } from './request';

/** In milliseconds. */
const ASK_EVERY = 3000;
const TIME_LIMIT = 6000;

/** What is wrong, as a sentence, for as long as it is. */
export const outage = createStore<string | undefined>(undefined);

async function probe(): Promise<string | undefined> {
  const signal = AbortSignal.timeout(TIME_LIMIT);
  try {
    // The first needs PostgreSQL, as every page does.
    await (
      await call('GET', currentCredential() ? '/v1/workspace' : '/healthz', { signal })
    ).text();
    return undefined;
  } catch (error) {
    if (signal.aborted) return 'It does not answer.';
    if (hasStatus(error, 0)) return 'Is it running?';
    return isOutage(error) ? error.message : undefined;
  }
}

async function check(): Promise<void> {
  const before = outage.get();
  // A page's own read has answered the question, if one has just succeeded.
  if (before ?? sinceLastRead() >= ASK_EVERY) outage.set(await probe());
  if (outage.get()) return;
  if (before) {
    void askAgain().then(readAgain);
    return;
  }
  // An outage may have come and gone between two probes.
  void queryClient.refetchQueries(
    { type: 'active', predicate: ({ state }) => isOutage(state.error) },
    { cancelRefetch: false },
  );
}

/** Keeps `outage` true while the tab is in view, and reads the page again when it is over. */
export function watchForOutage(): void {
  const next = (): void => {
    if (document.hidden) watchForOutage();
    else void check().finally(watchForOutage);
  };
  setTimeout(next, ASK_EVERY);
}
