import { get, post } from '../api/request';
import type { Accepted, LineStats } from '../api/types';
import { withQuery } from '../api/url';
import { refused, type Fate } from './file-result';

const MAX_BYTES = 1024 ** 3;
const UNREADABLE = refused(
  'the browser cannot open it. It may be a folder, or have changed since you chose it',
);

export interface Terms {
  timezone: string;
  isBackfill: boolean;
}

export interface Unread {
  count: number;
  samples: string[];
}

export async function sendFile(
  file: File,
  { timezone, isBackfill }: Terms,
  watch: { isOneOfMany: boolean; signal: AbortSignal; untilRead: () => Promise<boolean> },
): Promise<Fate> {
  watch.signal.throwIfAborted();
  if (!(await canRead(file))) return UNREADABLE;
  if (file.size > MAX_BYTES) return refused('it is larger than 1 GB, which takes mailtrail import');
  // A syslog line has no year, which follows from when the file was last written.
  const url = withQuery('/v1/ingest', {
    timezone,
    reference_time: new Date(file.lastModified).toISOString(),
    backfill: isBackfill || undefined,
  });
  const before = await askLines();
  let records: number;
  try {
    ({ records } = await post<Accepted>(url, file, { signal: watch.signal }));
  } catch (error) {
    // To fetch, a log that grew while it was sent looks like a server that went away.
    if (await canRead(file)) throw error;
    return UNREADABLE;
  }
  if (records === 0) return { kind: 'empty' };
  // A wait for each would hold up a drop of hundreds of single mails.
  if (!before || (records === 1 && watch.isOneOfMany)) return { kind: 'read', records };

  const after = (await watch.untilRead()) ? await askLines() : undefined;
  return { kind: after?.used === before.used ? 'unused' : 'read', records };
}

/** Gives the function that tells of the lines not understood from now on. */
export async function countingUnread(): Promise<() => Promise<Unread | undefined>> {
  const before = await askLines();
  return async () => {
    const after = before && (await askLines());
    const count = after ? after.not_understood - before.not_understood : 0;
    return after && count > 0 ? { count, samples: after.samples.slice(0, count) } : undefined;
  };
}

function canRead(file: File): Promise<boolean> {
  return file
    .slice(0, 1)
    .arrayBuffer()
    .then(
      () => true,
      () => false,
    );
}

/** A key may not be let to ask. */
function askLines(): Promise<LineStats | undefined> {
  return get<LineStats>('/v1/ingest/lines').catch(() => undefined);
}
