import { isUtf8 } from 'node:buffer';
import { domainToUnicode } from 'node:url';
import { addressKey } from './address';

const STAND_IN = /erased-[0-9a-f]{12}[@=]erased\.invalid/;
/** How much of each side of the `@` a hint has. */
const HINT_LENGTH = 40;

/** An object whose field names the address also loses these fields, which tell of the person. */
const TELLING: Partial<Record<string, string[]>> = {
  email: ['name'],
  from: ['text'],
  recipient: ['subject', 'text', 'ip_address', 'user_agent'],
};

/** Whether an address is what an erasure left in the place of another. */
export function isStandIn(address: string): boolean {
  return STAND_IN.test(address);
}

/** An address to erase from one workspace: where it is mentioned, and what takes its place. */
export class ErasedAddress {
  readonly key: string;
  /** Each address has its own, so that two recipients of one send stay two. */
  readonly standIn: string;
  /**
   * For SQL's `LIKE`, on text in lower case with `@` in place of each `%40` and `=`. It finds every
   * mention, and a few things that are none.
   */
  readonly hint: string;
  private readonly pattern: RegExp;

  /** `digest` is in hex, and is all that the stand-in shows. */
  constructor(
    readonly workspaceId: string,
    address: string,
    digest: string,
  ) {
    this.key = addressKey(address);
    this.standIn = `erased-${digest.slice(0, 12)}@erased.invalid`;
    const at = this.key.lastIndexOf('@');
    const [local, domain] = [this.key.slice(0, at), this.key.slice(at + 1)];
    const [start, end] = [local.slice(-HINT_LENGTH), domain.replace(/\bxn--[^.]*/g, '*')];
    this.hint = `%${roughly(start)}@${roughly(end.slice(0, HINT_LENGTH))}%`;
    this.pattern = patternOf(local, domain);
  }

  isIn(text: string): boolean {
    return text.search(this.pattern) >= 0;
  }

  /** Takes text or JSON data, and gives the very same value back if it has no mention. */
  redact<T>(value: T): T {
    if (typeof value === 'string') {
      return value.replace(this.pattern, (_, at?: string) =>
        this.standIn.replace('@', at ?? '='),
      ) as T;
    }
    if (typeof value !== 'object' || value === null) return value;

    const before = Object.entries(value as Record<string, unknown>);
    const telling = before.flatMap(([name, each]) =>
      Object.hasOwn(TELLING, name) && typeof each === 'string' && this.isIn(each)
        ? TELLING[name]
        : [],
    );
    const after = before.map(([name, each]) =>
      typeof each === 'string' && telling.includes(name)
        ? [name, '']
        : [this.redact(name), this.redact(each)],
    );
    if (after.every(([name, each], at) => name === before[at]?.[0] && each === before[at]?.[1]))
      return value;
    return (Array.isArray(value) ? after.map(([, each]) => each) : Object.fromEntries(after)) as T;
  }

  /** For JSON that is stored as text. */
  redactJson(text: string): string {
    const value: unknown = JSON.parse(text);
    const redacted = this.redact(value);
    return redacted === value ? text : JSON.stringify(redacted);
  }

  /** Bytes that are not UTF-8 stay as they are. */
  redactBytes(bytes: Buffer): Buffer {
    const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
    return Buffer.from(this.redact(bytes.toString(encoding)), encoding);
  }
}

function roughly(text: string): string {
  return text.replace(/%40|[^\w.-]+?/g, '%').replace(/%+/g, '%');
}

/** The address as written, in a URL, or in a VERP return path, but not as the end or start of another. */
function patternOf(local: string, domain: string): RegExp {
  const [locals, domains] = [
    spellings(local),
    spellings(domain, domainToUnicode(domain) || domain),
  ];
  // Chinese and Japanese put no space around an address.
  const letter = (edge = ''): string => (edge <= '~' ? '[\\p{sc=Latin}\\d]' : '[\\p{L}\\d]');
  const [first, last] = [letter(local.at(0)), letter((domainToUnicode(domain) || domain).at(-1))];

  const afterEscape = '(?<=\\\\[nrt]|\\\\u00[\\da-f]{2}|%(?!2[bde]|5f)[\\da-f]{2}|=3d)';
  const start = `(?:(?<!(?:${first}|_)[.+'&-]?)|${afterEscape})`;
  const end = `(?!${last}|(?:-[a-z\\d-]{1,62})?\\.${last})`;
  const plain = `${start}${locals}(@|%40)${domains}${end}`;
  const verp = `(?<!${first}|[._])${locals}=${domains}(?=@|%40)`;
  return new RegExp(`${plain}|${verp}`, 'giu');
}

function spellings(...texts: string[]): string {
  const forms = texts.flatMap((text) => [text, text.normalize('NFD'), encodeURIComponent(text)]);
  return `(?:${[...new Set(forms)].map((form) => form.replace(/[$(-+./?[-^{|}]/g, '\\$&')).join('|')})`;
}
