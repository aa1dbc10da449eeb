import { get, post } from '../api/request';
import type { Accepted, Progress } from '../api/types';
import { withQuery } from '../api/url';
import { plural } from '../text/format';

const POLL_INTERVAL = 300;

export interface Upload {
  files: File[];
  timezone: string;
  isBackfill: boolean;
}

/** Sends files, the oldest first as rotated logs must go, and waits until they can be queried. */
export async function sendFiles(
  { files, timezone, isBackfill }: Upload,
  report: (step: string) => void,
): Promise<number> {
  let records = 0;
  for (const file of files.toSorted((a, b) => a.lastModified - b.lastModified)) {
    report(`Sending ${file.name}…`);
    // A syslog line has no year, which follows from when the file was last written.
    const query = {
      timezone,
      reference_time: new Date(file.lastModified).toISOString(),
      backfill: isBackfill || undefined,
    };
    const accepted = await post<Accepted>(withQuery('/v1/ingest', query), file).catch(
      (error: unknown) => {
        throw new Error(`${file.name}: ${(error as Error).message}`, { cause: error });
      },
    );
    records += accepted.records;
  }

  report(`Reading ${plural(records, 'record')}…`);
  let progress = await get<Progress>('/v1/ingest/progress');
  while (progress.waiting_for) {
    await new Promise((resume) => setTimeout(resume, POLL_INTERVAL));
    progress = await get<Progress>(withQuery('/v1/ingest/progress', { cursor: progress.cursor }));
  }
  return records;
}
