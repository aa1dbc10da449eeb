import { MAX_ADDRESS_LENGTH, storableText } from '@mailtrail/events';
import { isThisMachine } from '../filter-signs';
import type { Origin } from '../labels/logged-mail';
import { labelOf, messageIdIn, subjectIn } from '../records/header-values';
import type { Arrival } from './exim-line';
import { field, unquote, withoutBrackets, wordsOf, type Word } from './words';

/** Those that Exim names by itself. A filter gives mail back in a batch, or under a name of its own. */
const USUAL_PROTOCOL = /^(?:local|(?:local-)?(?:e|utf8)?smtps?a?)$/;

/** Reads `SENDER [R=ID] H=… U=… P=… A=… S=SIZE [id=…] [T="…"] [from <…>] [for ADDRESS…]`. */
export function parseArrival(text: string, isCut: boolean): Arrival | undefined {
  const [sender, ...words] = wordsOf(text);
  if (!sender) return undefined;

  // The client picks its HELO, ident and login, which come before the size, and may hold spaces.
  const sizeAt = words.findLastIndex((word) => /^S=\w+$/.test(word.text));
  if (sizeAt < 0 && !isCut) return undefined;
  const after = sizeAt < 0 ? [] : words.slice(sizeAt);
  const listAt = after.findIndex((word) => word.text === 'for');
  const fields = listAt < 0 ? after : after.slice(0, listAt);
  const listed = listAt < 0 ? [] : after.slice(listAt + 1, isCut ? -1 : undefined);

  const before = words.slice(0, Math.max(0, sizeAt));
  const size = field(fields, 'S') ?? '';
  const messageId = field(fields, 'id') ?? field(fields, 'id*');
  const subject = field(fields, 'T');
  return {
    kind: 'arrival',
    sender: storableText(withoutBrackets(sender.text), MAX_ADDRESS_LENGTH),
    isNotice: words[0]?.text.startsWith('R=') ?? false,
    messageId: messageIdIn(messageId),
    subject: subject && subjectIn(unquote(subject)),
    size: /^\d{1,9}$/.test(size) ? Number(size) : undefined,
    // A bare user name gets its domain later, and would never be heard of again as it stands.
    recipients: listed
      .filter((word) => word.text.includes('@'))
      .map((word) => storableText(word.text, MAX_ADDRESS_LENGTH)),
    cameLocally: localOriginIn(before),
    origin: sizeAt < 0 ? undefined : originIn(before),
  };
}

/**
 * Exim writes `H=name (helo) [address]`, `P=protocol` and `A=authenticator:login` in this order. A HELO
 * cannot hold a space, unless the operator allows junk, so the first bracketed word is the address.
 */
function originIn(words: Word[]): Origin {
  if (!words[0]?.text.startsWith('H=') && !words[1]?.text.startsWith('H='))
    return { isLocal: true };
  const address = words.find(({ text }) => /^(?:H=)?\[/.test(text))?.text ?? '';
  const protocolAt = words.findLastIndex(({ text }) => text.startsWith('P='));
  const login = field(words.slice(protocolAt + 1), 'A')?.split(':')[1];
  return { client: labelOf(/\[(.*?)\]/.exec(address)?.[1], 64), login: labelOf(login) };
}

function localOriginIn(words: Word[]): Arrival['cameLocally'] {
  const protocol = field(words.toReversed(), 'P');
  if (protocol !== undefined && !USUAL_PROTOCOL.test(protocol)) return 'marked';
  const client = words.findLast(({ text }) => text.startsWith('['));
  if (!client) return 'command';
  return isThisMachine(/^\[(.*?)\]/.exec(client.text)?.[1]) ? 'loopback' : undefined;
}
