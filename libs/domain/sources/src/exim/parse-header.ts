import { HEADER_NAME, loggedHeader, type LoggedHeader } from '../labels/logged-mail';
import { unquote } from './words';

const HEADER = new RegExp(`^(${HEADER_NAME}):(.*)$`, 's');
const WHOLE_QUOTATION = /^"(?:[^"\\]|\\.)*"$/s;

/** Reads `header "NAME: VALUE"`, which an ACL writes with `logwrite = header ${quote:…}`. */
export function parseHeaderLine(text: string): LoggedHeader | undefined {
  if (!text.startsWith('header "')) return undefined;
  const quoted = text.slice('header '.length);
  const isCut = !WHOLE_QUOTATION.test(quoted);
  // A quote at the very end of a cut line is an escaped one, and must stay.
  const [, name, value = ''] = HEADER.exec(unquote(isCut ? `${quoted} "` : quoted)) ?? [];
  return name === undefined ? undefined : loggedHeader(name, value, isCut);
}
