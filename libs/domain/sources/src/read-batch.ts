import { LOG_FORMAT_NAMES, type LogFormatName } from '@mailtrail/events';
import type { Chunk, ReadContext, Reading } from './format';
import { LOG_FORMATS } from './formats';
import { joinOwnSends } from './linking/as-part-of-send';
import { listLogged } from './linking/assign-messages';
import { Directory } from './linking/directory';
import { linkReports } from './linking/link-reports';
import type { MailPiece } from './mail/mail-piece';
import { readMail, type UnlinkedMail } from './mail/read-mail';

export type { UnlinkedMail };

export interface LogPiece extends Chunk {
  format: LogFormatName;
}

/** Some input, with all that it takes to read it. */
export type Piece = LogPiece | MailPiece;

export interface BatchReading {
  readings: Map<Piece, Reading>;
  unlinked: UnlinkedMail[];
  /** The ids of mails that were unlinked until this batch. */
  nowLinked: string[];
}

/** Reads one workspace's pieces: the logs in order, and then the mail that may speak of them. */
export async function readBatch(pieces: Piece[], context: ReadContext): Promise<BatchReading> {
  const readings = new Map<Piece, Reading>();
  for (const format of LOG_FORMAT_NAMES) {
    const logs = pieces.filter((piece): piece is LogPiece => piece.format === format);
    if (logs.length === 0) continue;
    for (const [index, reading] of (await LOG_FORMATS[format].read(logs, context)).entries()) {
      readings.set(logs[index] as LogPiece, reading);
    }
  }
  if (context.ownSends) joinOwnSends([...readings.values()], context.ownSends);
  const nowLinked = context.hasNoReports
    ? []
    : await listLogged([...readings.values()], new Directory(context.state));
  await linkReports([...readings.values()], context);

  const unlinked: UnlinkedMail[] = [];
  for (const piece of pieces) {
    if (piece.format !== 'mail') continue;
    const mail = await readMail(piece, context);
    readings.set(piece, mail.reading);
    if (mail.unlinked) unlinked.push(mail.unlinked);
  }
  return { readings, unlinked, nowLinked };
}

/** How many lines or mails a piece holds. */
export function recordsIn(piece: Piece): number {
  return piece.format === 'mail' ? 1 : piece.lines.length;
}
