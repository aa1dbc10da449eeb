import { createCipheriv, createHmac, hkdfSync, timingSafeEqual } from 'node:crypto';
import { idOf, uuidOf } from '@mailtrail/events';

export type LinkKind = 'open' | 'click' | 'unsubscribe';

/** All that a tracking link stands for. It is in the link itself, so no table has to outlive it. */
export interface Tracked {
  workspaceId: string;
  emailId: string;
  recipient: string;
  isAmp?: boolean;
  url?: string;
  linkName?: string;
  /** Only in an unsubscribe link, which must hold for the right sender after its mail has expired. */
  subaccountId?: string;
}

type Text = string | null;
type Fields = [recipient: string, isAmp: 0 | 1, url?: Text, linkName?: Text, subaccountId?: string];

const UUID_BYTES = 16;
const SIGNATURE_BYTES = 16;

/**
 * Links end up in proxy logs and forwarded mail, so they are encrypted as well as signed. The
 * signature is the cipher's IV (as in RFC 5297), which leaves no nonce to wear out or to repeat.
 */
export class TrackingLinks {
  private readonly signingKey: Buffer;
  private readonly cipherKey: Buffer;

  constructor(key: Buffer) {
    const keys = Buffer.from(hkdfSync('sha256', key, '', 'tracking links', 64));
    this.signingKey = keys.subarray(0, 32);
    this.cipherKey = keys.subarray(32);
  }

  url(base: string, kind: LinkKind, tracked: Tracked): string {
    const { workspaceId, emailId, recipient, isAmp, url, linkName } = tracked;
    const subaccountId = kind === 'unsubscribe' ? tracked.subaccountId : undefined;
    const fields = [recipient, isAmp ? 1 : 0, url, linkName, subaccountId];
    while (fields.at(-1) === undefined) fields.pop();
    const plain = Buffer.concat([
      ...[workspaceId, emailId].map((id) => Buffer.from(uuidOf(id).replaceAll('-', ''), 'hex')),
      Buffer.from(JSON.stringify(fields)),
    ]);
    const signature = this.sign(kind, plain);
    const token = Buffer.concat([signature, this.crypt(signature, plain)]);
    return `${base}/t/${kind}?m=${token.toString('base64url')}`;
  }

  /** Gives nothing for a token that this key did not make for this kind of link. */
  read(kind: LinkKind, token: string): Tracked | undefined {
    const bytes = Buffer.from(token, 'base64url');
    if (bytes.length <= SIGNATURE_BYTES) return undefined;
    const signature = bytes.subarray(0, SIGNATURE_BYTES);
    const plain = this.crypt(signature, bytes.subarray(SIGNATURE_BYTES));
    if (!timingSafeEqual(signature, this.sign(kind, plain))) return undefined;

    const uuidAt = (start: number): string =>
      plain
        .toString('hex', start, start + UUID_BYTES)
        .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
    const fields = JSON.parse(plain.toString('utf8', 2 * UUID_BYTES)) as Fields;
    const [recipient, isAmp, url, linkName, subaccountId] = fields;
    return {
      workspaceId: idOf('ws', uuidAt(0)),
      emailId: idOf('em', uuidAt(UUID_BYTES)),
      recipient,
      isAmp: isAmp === 1,
      url: url ?? undefined,
      linkName: linkName ?? undefined,
      subaccountId,
    };
  }

  private sign(kind: LinkKind, plain: Buffer): Buffer {
    const hmac = createHmac('sha256', this.signingKey).update(`${kind}\n`).update(plain);
    return hmac.digest().subarray(0, SIGNATURE_BYTES);
  }

  /** In counter mode, encrypting and decrypting are one operation. */
  private crypt(iv: Buffer, bytes: Buffer): Buffer {
    return createCipheriv('aes-256-ctr', this.cipherKey, iv).update(bytes);
  }
}
