import { createReadStream } from 'node:fs';
import type { FormatName } from '@mailtrail/events';
import { Calendar, readPieces, type Piece } from '@mailtrail/sources';
import { showStatus, warn } from '../output';
import { ProgressBar } from '../progress-bar';
import { cannotRead, type InputFile } from './list-files';

export interface ReadFlags {
  format?: FormatName;
  year?: number;
  includeRefused?: boolean;
}

export async function* readFiles(
  files: InputFile[],
  { format, year, includeRefused }: ReadFlags,
  { timezone, pieceLength }: { timezone: string; pieceLength?: number },
): AsyncGenerator<Piece> {
  const calendars = new Map<string, Calendar>();
  const total = files.reduce((sum, { size }) => sum + size, 0);
  const bar = new ProgressBar(files.every(({ isPlainFile }) => isPlainFile) ? total : undefined);
  for (const { path, family, reference, isOptional } of files) {
    const calendar = calendars.get(family) ?? new Calendar(year);
    calendars.set(family, calendar);

    let isLog = false;
    try {
      const bytes =
        path === '-' ? process.stdin : createReadStream(path, { highWaterMark: 131_072 });
      for await (const piece of readPieces(bar.track(bytes), {
        format,
        timezone,
        reference,
        includeRefused,
        calendar,
        pieceLength,
      })) {
        isLog = true;
        yield piece;
      }
    } catch (error) {
      if (isLog || !isOptional) throw cannotRead(path, error);
      warn(`${cannotRead(path, error).message}; skipped`);
    }
  }
  showStatus();
}
