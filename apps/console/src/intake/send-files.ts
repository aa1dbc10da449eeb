import { get, post } from '../api/request';
import type { Accepted, Progress } from '../api/types';
import { withQuery } from '../api/url';
import { sendEach, type FileResult } from './send-each';

const POLL_INTERVAL = 300;

export interface Upload {
  files: File[];
  timezone: string;
  isBackfill: boolean;
}

export function sendFiles(
  { files, timezone, isBackfill }: Upload,
  report: (step: string) => void,
): Promise<FileResult[]> {
  return sendEach(files, async (file) => {
    report(`Sending ${file.name}…`);
    // A syslog line has no year, which follows from when the file was last written.
    const query = {
      timezone,
      reference_time: new Date(file.lastModified).toISOString(),
      backfill: isBackfill || undefined,
    };
    return (await post<Accepted>(withQuery('/v1/ingest', query), file)).records;
  });
}

/** Waits until all that has been sent can be queried. */
export async function untilRead(): Promise<void> {
  let progress = await get<Progress>('/v1/ingest/progress');
  while (progress.waiting_for) {
    await new Promise((resume) => setTimeout(resume, POLL_INTERVAL));
    progress = await get<Progress>(withQuery('/v1/ingest/progress', { cursor: progress.cursor }));
  }
}
