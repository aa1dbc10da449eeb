import type { KeyObject } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import Dkim from 'nodemailer/lib/dkim';
import MailComposer from 'nodemailer/lib/mail-composer';

interface Mailbox {
  email: string;
  name?: string;
}

/** A mail as its reader sees it. It has no place for Bcc, which belongs to the envelope alone. */
export interface Draft {
  /** Without angle brackets. */
  messageId: string;
  date: Date;
  from: Mailbox;
  to: Mailbox[];
  cc?: Mailbox[];
  replyTo?: Mailbox[];
  subject: string;
  text?: string;
  html?: string;
  amp?: string;
  headers?: Record<string, string>;
  /** Takes an RFC 8058 one-click POST. */
  unsubscribeUrl?: string;
  /** Their content is base64. */
  attachments?: { filename: string; content: string; content_type?: string; content_id?: string }[];
}

export interface DkimKey {
  domain: string;
  selector: string;
  privateKey: KeyObject;
}

export async function composeMail(draft: Draft, key?: DkimKey): Promise<Buffer> {
  const { messageId, date, subject, text, html, amp, unsubscribeUrl } = draft;
  const address = ({ email, name = '' }: Mailbox): { name: string; address: string } => ({
    name,
    address: email,
  });
  const built = await new MailComposer({
    messageId: `<${messageId}>`,
    date,
    from: address(draft.from),
    to: draft.to.map(address),
    cc: draft.cc?.map(address),
    replyTo: draft.replyTo?.map(address),
    subject,
    text,
    html,
    amp,
    headers: {
      ...draft.headers,
      ...(unsubscribeUrl && {
        // Left unfolded, since some providers do not find a URL on a continuation line.
        'List-Unsubscribe': { prepared: true, value: `<${unsubscribeUrl}>` },
        'List-Unsubscribe-Post': 'List-Unsubscribe=One-Click',
      }),
    },
    attachments: draft.attachments?.map(({ filename, content, content_type, content_id }) => ({
      filename,
      content: Buffer.from(content, 'base64'),
      contentType: content_type,
      cid: content_id,
      contentDisposition: content_id ? 'inline' : 'attachment',
    })),
    disableFileAccess: true,
    disableUrlAccess: true,
  })
    .compile()
    .build();
  // What is signed must be what is sent, and SMTP would turn a bare CR or LF into CRLF.
  const mail = Buffer.from(built.toString('latin1').replace(/\r\n?|\n/g, '\r\n'), 'latin1');
  if (!key) return mail;

  const { domain: domainName, selector: keySelector, privateKey } = key;
  return buffer(new Dkim({ domainName, keySelector, privateKey }).sign(mail));
}
