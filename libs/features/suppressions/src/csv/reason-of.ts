import { classifyReply, type ReplyContext } from '@mailtrail/bounces';
import type { SuppressionReason } from '@mailtrail/events';
import { isBlank, wordIn } from './cells';
import { meaningOfNote } from './read-note';
import { MEANINGS } from './vocabulary';

const TO_ADD_ANYWAY = 'to add it anyway, choose a reason for the import';

/** What a file says about why one address is listed. */
export interface ReasonClues {
  /** Cells that may name a reason, the surest first. */
  grounds: string[];
  /** The reason in the writer's own words, which need not be known ones. */
  note?: string;
  /** The remote server's reply, in a list of bounces. */
  reply?: string;
  context?: ReplyContext;
  needsHardReply?: boolean;
  /** What the kind of file implies. */
  implied?: SuppressionReason;
}

/** A row's own word comes first, then what the user `asked` for, then what its file implies. */
export function listedReasonOf(
  { grounds, note, reply, context, needsHardReply, implied }: ReasonClues,
  asked?: SuppressionReason,
): SuppressionReason | { fault: string } {
  const meanings = grounds.map((cell) => MEANINGS.get(wordIn(cell)));
  if (meanings.includes('none')) {
    const word = wordIn(grounds[meanings.indexOf('none')]);
    return { fault: `"${word}" is no reason to suppress an address` };
  }
  const stated = meanings.find((meaning) => meaning !== undefined && meaning !== 'none') ?? asked;
  if (stated) return stated;

  const unknown = grounds.find((cell) => !isBlank(cell) && cell !== note);
  if (unknown) {
    const word = wordIn(unknown).slice(0, 40);
    return { fault: `"${word}" is not a known reason; ${TO_ADD_ANYWAY}` };
  }
  if (note) {
    const meaning = meaningOfNote(note);
    if (meaning !== 'none') return meaning;
    return { fault: `its reason suggests that the address can be mailed; ${TO_ADD_ANYWAY}` };
  }
  // Providers also list addresses that only blocked the sender or were full, and can be mailed.
  const type = reply || needsHardReply ? classifyReply(reply ?? '', context).bounce_type : 'hard';
  if (type === 'hard' || (type === 'undetermined' && !needsHardReply)) return implied ?? 'manual';
  return { fault: `its reply is of the type ${type}, not hard; ${TO_ADD_ANYWAY}` };
}
