import type { ReactNode } from 'react';
import { queryClient } from '../api/queries';
import { slowReads } from '../api/slow-reads';
import { Button } from '../ui/button';
import { Notice } from '../ui/notice';

/** Says that a read is slow, whichever part of the page waits for it. */
export function SlowNotice(): ReactNode {
  const isSlow = slowReads.use() > 0;
  return (
    isSlow && (
      <aside className="slow" aria-label="Connection">
        <Notice tone="wait" role="alert">
          <span>Mailtrail is slow to answer.</span>
          <Button onClick={() => void askAgain()}>Try again</Button>
        </Notice>
      </aside>
    )
  );
}

async function askAgain(): Promise<void> {
  const waiting = queryClient.getQueryCache().findAll({ fetchStatus: 'fetching' });
  // A list that was getting its next page asks for that page again.
  const asks = waiting.map((query) => ({ query, meta: query.state.fetchMeta ?? undefined }));
  await queryClient.cancelQueries({ fetchStatus: 'fetching' });
  await Promise.allSettled(asks.map(({ query, meta }) => query.fetch(undefined, { meta })));
}
