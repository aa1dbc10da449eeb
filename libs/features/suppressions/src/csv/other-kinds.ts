// Files that are full of addresses, or of nothing readable, and are no list.
import { Readable } from 'node:stream';
import { binaryKindOf } from '@mailtrail/io';
import { detectFormat, isMail } from '@mailtrail/sources';
import { wordIn } from './cells';

const SAMPLE_LINES = 50;

/** How each starts, read as Latin-1. */
const SIGNATURES: [RegExp, string][] = [
  [/^\{\\rtf/, 'a formatted document'],
  [/^(?:\xef\xbb\xbf)?\s*<(?:!doctype|html|table|\?xml)[\s>]/i, 'a web page or XML'],
  [/^(?:\xef\xbb\xbf)?\s*BEGIN:V(?:CARD|CALENDAR)/i, 'contact cards or a calendar'],
];

const EVENT_COLUMNS = ['event', 'eventtype', 'eventid', 'eventname'];
const ORDINARY_EVENT =
  /^(?:e?mail|message)?(?:deliver(?:ed|y)?|sen[dt]|processed|accepted|received|(?:open|click)(?:ed|s)?)$/;

/** What a file seems to be, by its start, if that is something other than a list. */
export async function otherKindOf(sample: Buffer): Promise<string | undefined> {
  const bytes = sample.toString('latin1');
  const kind = SIGNATURES.find(([start]) => start.test(bytes))?.[1] ?? binaryKindOf(sample);
  if (kind) return kind;

  const lines = sample
    .toString()
    .split(/[\r\n]+/, SAMPLE_LINES)
    .filter(Boolean);
  const logged = lines.filter((line) => detectFormat([line], ['maillog']));
  if (logged.length > 0 && logged.length >= lines.length / 2) return "a server's log";
  return (await isMail(Readable.from([sample]))) ? 'a mail message' : undefined;
}

/** Whether a table tells of mail that went well, too. */
export function isEventLog(names: string[], rows: string[][]): boolean {
  return names.some(
    (name, index) =>
      EVENT_COLUMNS.includes(name) && rows.some((row) => ORDINARY_EVENT.test(wordIn(row[index]))),
  );
}
