import { createReadStream } from 'node:fs';
import { loadClassifier, type Settings } from '@mailtrail/settings';
import { isMail, Labeller, type Piece } from '@mailtrail/sources';
import { listFiles, type InputFile } from './list-files';
import { OfflineProjection } from './offline-projection';
import { readFiles, type ReadFlags } from './read-files';
import { readLabelling } from './read-labelling';
import { UnusedFiles } from './unused-files';

export interface Inputs {
  pieces: AsyncIterable<Piece>;
  /** To read the pieces with. */
  projection: OfflineProjection;
  /** Complete once all pieces are read. */
  unused: UnusedFiles;
}

/** Checks that the files are there. Logs come before mail, which may speak of them. */
export async function openInputs(
  paths: string[],
  flags: ReadFlags & { labels?: string },
  settings: Settings,
  pieceLength?: number,
): Promise<Inputs> {
  const [logs, mails]: [InputFile[], InputFile[]] = [[], []];
  const files = listFiles(paths);
  for (const file of files) (files.length > 1 && (await holdsMail(file)) ? mails : logs).push(file);

  const labelling = flags.labels === undefined ? undefined : await readLabelling(flags.labels);
  const projection = new OfflineProjection(
    loadClassifier(settings),
    {
      mailFollows: mails.length > 0,
      isOneFile: files.length === 1,
      isOneLog: new Set(files.map(({ family }) => family)).size === 1,
    },
    new Labeller(labelling),
  );
  const unused = new UnusedFiles(projection);
  const pieces = readFiles([...logs, ...mails], flags, {
    timezone: settings.timezone,
    pieceLength,
    onFileEnd: (path) => unused.fileEnded(path),
  });
  return { pieces, projection, unused };
}

/** Only a plain file can be looked into and then read again. What is wrong with one is said then. */
async function holdsMail({ path, isPlainFile }: InputFile): Promise<boolean> {
  return isPlainFile && isMail(createReadStream(path, { highWaterMark: 8192 })).catch(() => false);
}
