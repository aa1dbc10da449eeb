import type { LogFormatName } from '@mailtrail/events';
import type { Chunk } from './format';
import type { MailPiece } from './mail/mail-piece';

export interface LogPiece extends Chunk {
  format: LogFormatName;
}

/** Some input, with all that it takes to read it. */
export type Piece = LogPiece | MailPiece;

/** How many lines or mails a piece holds. */
export function recordsIn(piece: Piece): number {
  return piece.format === 'mail' ? 1 : piece.lines.length;
}
