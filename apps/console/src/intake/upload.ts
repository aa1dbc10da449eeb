// The tab's one upload. It belongs to no page, since it goes on while the user looks at others.
import { forgetUnseen, queryClient } from '../api/queries';
import { onCredentialChange } from '../session/credential';
import { plural } from '../text/format';
import { askBeforeLeaving } from '../ui/ask-before-leaving';
import { createStore } from '../ui/store';
import { toast } from '../ui/toasts';
import { isTrouble, recordsOf, type Fate, type FileResult } from './file-result';
import { findSame } from './same-content';
import { sendEach } from './send-each';
import { countingUnread, sendFile, type Terms, type Unread } from './send-file';
import { waitWhile } from './wait-while';

const MAX_REMEMBERED = 100;

export interface Upload {
  terms: Terms;
  results: FileResult[];
  /** What is being done. There is none once it is over. */
  step?: string;
  /** Given while all that is left of a step is to wait for the server. */
  stopWaiting?: () => void;
  unread?: Unread;
}

export const upload = createStore<Upload | undefined>(undefined);

let sentBefore: File[] = [];
let session = new AbortController();

// The remaining files must not go to another key's workspace.
onCredentialChange(() => {
  session.abort();
  session = new AbortController();
  sentBefore = [];
  upload.set(undefined);
});

export function hasTrouble({ results, unread }: Upload): boolean {
  return unread !== undefined || results.some(isTrouble);
}

export function summaryOf(results: FileResult[]): string {
  const read = results.filter(({ fate }) => ['read', 'copy'].includes(fate.kind)).length;
  return `${read} of ${plural(results.length, 'file')} ${read === 1 ? 'was' : 'were'} read and stored.`;
}

/** Sends those of the files that are waiting. */
export async function runUpload(given: FileResult[], terms: Terms): Promise<void> {
  const { signal } = session;
  const { pathname } = location;
  let state: Upload = { terms, results: given };
  const update = (changes: Partial<Upload>): void => {
    state = { ...state, ...changes };
    if (!signal.aborted) upload.set(state);
  };
  const patience = new AbortController();
  const wait = async (
    step: string,
    isAwaited: Parameters<typeof waitWhile>[0],
  ): Promise<boolean> => {
    update({ step, stopWaiting: () => patience.abort() });
    const isRead = await waitWhile(isAwaited, AbortSignal.any([signal, patience.signal]));
    update({ stopWaiting: undefined });
    return isRead;
  };
  const send = async (file: File): Promise<Fate> => {
    update({ step: `Sending ${file.name}…` });
    const untilRead = (): Promise<boolean> =>
      wait(`Stored ${file.name}. Reading it…`, (service) => service === 'ingest');
    const fate = await sendFile(file, terms, { isOneOfMany: given.length > 1, signal, untilRead });
    if (fate.kind !== 'read' || signal.aborted) return fate;
    const earlier = await findSame(file, sentBefore);
    sentBefore = [...sentBefore, file].slice(-MAX_REMEMBERED);
    return { ...fate, sentBefore: earlier?.name };
  };

  update({ step: 'Starting…' });
  const stopAsking = askBeforeLeaving();
  const unreadSince = await countingUnread();
  for await (const results of sendEach(given, send)) update({ results });
  stopAsking();

  const records = plural(
    state.results.reduce((sum, each) => sum + recordsOf(each), 0),
    'record',
  );
  const hasRecords = state.results.some((result) => recordsOf(result) > 0);
  const isRead = !hasRecords || (await wait(`Reading ${records}…`, (service) => service !== null));
  if (hasRecords && !signal.aborted) update({ unread: await unreadSince() });
  forgetUnseen();
  await queryClient.invalidateQueries();
  update({ step: undefined });

  if (signal.aborted) return;
  if (!isRead) toast(`Stored ${records}. The mail appears once Mailtrail has read them.`);
  else if (!hasTrouble(state)) toast(`Read ${records}${terms.isBackfill ? ' as a backfill' : ''}.`);
  // On the page of the upload the notice says it, and a toast would cover that.
  else if (location.pathname !== pathname) toast(`${summaryOf(state.results)} Sources has more.`);
}

export function retryFailed({ results, terms }: Upload): Promise<void> {
  const again = results.map(({ file, fate }): FileResult => ({
    file,
    fate: fate.kind === 'failed' ? { kind: 'waiting' } : fate,
  }));
  return runUpload(again, terms);
}
