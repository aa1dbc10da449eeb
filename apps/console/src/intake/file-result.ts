import { ApiFailure, detailsOf } from '../api/failure';
import { plural } from '../text/format';

/** What became of one file of an upload. */
export type Fate =
  | { kind: 'waiting' | 'empty' }
  /** `sentBefore` names the same file in an earlier upload. */
  | { kind: 'read'; records: number; sentBefore?: string }
  /** It had lines, and the server used none of them. */
  | { kind: 'unused'; records: number }
  | { kind: 'copy'; of: string }
  /** The file itself is at fault. `records` were taken before that showed. */
  | { kind: 'refused'; cause: string; records: number; isTooLarge?: boolean }
  /** The server or the connection is at fault, so another try may work. */
  | { kind: 'failed'; cause: string };

export interface FileResult {
  file: File;
  fate: Fate;
}

const UNKNOWN = "it is not a mail log, a provider's events or bounce mail";

export const refused = (cause: string): Fate => ({ kind: 'refused', cause, records: 0 });

export function fateOfFailure(error: unknown): Fate {
  const body = detailsOf(error).find(({ param }) => param === 'body');
  const status = error instanceof ApiFailure ? error.status : undefined;
  const isTooLarge = status === 413;
  if (body || isTooLarge) {
    const cause = body
      ? inWords(body.message)
      : 'it is larger than the server, or a proxy before it, takes';
    return { kind: 'refused', cause, records: body?.records ?? 0, isTooLarge };
  }
  return {
    kind: 'failed',
    cause: status === 0 ? 'Mailtrail could not be reached.' : (error as Error).message,
  };
}

/** The API lists its formats by the names that programs give, and quotes as JSON does. */
function inWords(cause: string): string {
  return cause
    .replace(/^nothing recognisable(?: as [\w, -]+)?/, UNKNOWN)
    .replace(
      /(?<=it starts with )"(?:[^"\\]|\\.)*"$/,
      (quote) => `“${JSON.parse(quote) as string}”`,
    );
}

export const recordsOf = ({ fate }: FileResult): number => ('records' in fate ? fate.records : 0);

export const isTrouble = ({ fate }: FileResult): boolean =>
  !['waiting', 'read', 'copy'].includes(fate.kind);

/** The rest of a sentence that starts with the file's name. */
export function describeFate(fate: Fate): string {
  switch (fate.kind) {
    case 'waiting':
      return 'is waiting.';
    case 'empty':
      return 'is empty, or has only blank lines. Nothing was stored.';
    case 'read': {
      const read = `was read: ${plural(fate.records, 'record')}.`;
      if (fate.sentBefore === undefined) return read;
      return `${read} It is the same as ${fate.sentBefore}, which you sent before, and nothing is stored twice.`;
    }
    case 'unused':
      return `has ${plural(fate.records, 'record')}, and none was used.`;
    case 'copy':
      return `is the same as ${fate.of}, and was read only once.`;
    case 'refused': {
      const instead = fate.isTooLarge
        ? ' Read the whole file, unpacked, with mailtrail import.'
        : '';
      return fate.records > 0
        ? `was read in part: ${plural(fate.records, 'record')}, and then ${fate.cause}.${instead || ' Send a whole copy to add the rest.'}`
        : `could not be read: ${fate.cause}. Nothing was stored.${instead}`;
    }
    case 'failed':
      return `did not get through: ${fate.cause} Some of it may be stored, and sending it again adds nothing twice.`;
  }
}
