// The two ways to write 128 bits. Every event has several ids, each converted on its way into and
// out of the database, so these work in place, and allocate nothing but the string that they give.

const DIGITS = Buffer.from('0123456789abcdefghjkmnpqrstvwxyz');
const VALUES = Int8Array.from({ length: 128 }, (_, code) => DIGITS.indexOf(code));

const SUFFIX_LENGTH = 26;
/** Where each byte's two digits stand in a UUID. */
const UUID_PLACES = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];

const uuidText = Buffer.alloc(36, '-');
const typeIdText = Buffer.alloc(64);

export function writeTypeId(prefix: string, bytes: Uint8Array): string {
  let end = 0;
  for (; end < prefix.length; end++) typeIdText[end] = prefix.charCodeAt(end);
  typeIdText[end++] = 0x5f;
  // Two zero bits go first, since 26 digits hold 130.
  for (let i = 0, held = 0, bits = 2; i < 16; i++) {
    held = (held << 8) | (bytes[i] ?? 0);
    for (bits += 8; bits >= 5; bits -= 5) typeIdText[end++] = digit((held >> (bits - 5)) & 31);
  }
  return typeIdText.toString('latin1', 0, end);
}

export function readTypeId(id: string, bytes: Uint8Array): void {
  const start = id.length - SUFFIX_LENGTH;
  let isValid = id[start - 1] === '_' && valueAt(id, start) < 8;
  for (let at = start, i = 0, held = 0, bits = -2; at < id.length; at++) {
    const value = valueAt(id, at);
    isValid &&= value >= 0;
    held = (held << 5) | value;
    bits += 5;
    if (bits >= 8) bytes[i++] = held >> (bits -= 8);
  }
  if (!isValid) throw new TypeError(`not an id: ${id}`);
}

export function writeUuid(bytes: Uint8Array): string {
  for (let i = 0; i < 16; i++) {
    const at = UUID_PLACES[i] ?? 0;
    const byte = bytes[i] ?? 0;
    uuidText[at] = digit(byte >> 4);
    uuidText[at + 1] = digit(byte & 15);
  }
  return uuidText.toString('latin1');
}

/** The UUID is in lower case, as PostgreSQL and Node write it. */
export function readUuid(uuid: string, bytes: Uint8Array): void {
  let isValid = uuid.length === uuidText.length;
  for (let i = 0; i < 16; i++) {
    const at = UUID_PLACES[i] ?? 0;
    const high = valueAt(uuid, at);
    const low = valueAt(uuid, at + 1);
    isValid &&= (high | low) >> 4 === 0;
    bytes[i] = (high << 4) | low;
  }
  if (!isValid) throw new TypeError(`not a UUID: ${uuid}`);
}

function digit(value: number): number {
  return DIGITS[value] ?? 0;
}

function valueAt(text: string, at: number): number {
  return VALUES[text.charCodeAt(at)] ?? -1;
}
