import { decodeLine } from '@mailtrail/io';
import { HEADER_NAME, loggedHeader, type LoggedHeader } from '../labels/logged-mail';

const HEADER = new RegExp(String.raw`^header\.(${HEADER_NAME}):(\d{1,9}):(.*)$`, 's');
/** How much of a value Sendmail hands to a rule set. Each quote in it takes two bytes of that. */
const LOGGED_BYTES = 253;

/**
 * Reads `header.NAME:LENGTH:VALUE`, which a header rule set writes through a syslog map. Sendmail drops
 * a value's backslashes. The length shows that, and nothing of such a value can be relied on.
 */
export function parseHeaderLine(text: string): LoggedHeader | undefined {
  const [, name, length, logged = ''] = HEADER.exec(text) ?? [];
  if (name === undefined) return undefined;
  const bytes = Buffer.from(logged)
    .toString('latin1')
    .replace(/\\([0-3][0-7]{2}|\\)/g, (_, code: string) =>
      code === '\\' ? code : String.fromCharCode(parseInt(code, 8)),
    );
  const value = decodeLine(bytes);
  if (bytes.length === Number(length)) return loggedHeader(name, value);
  const isOnlyCut =
    bytes.length + bytes.split('"').length - 1 >= LOGGED_BYTES && !bytes.includes('\\');
  return loggedHeader(name, isOnlyCut ? value : '', true);
}
