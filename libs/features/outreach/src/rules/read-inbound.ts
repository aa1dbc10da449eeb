import { hash } from 'node:crypto';
import {
  messageIdIn,
  openMail,
  readReport,
  type ClassifyReply,
  type Report,
} from '@mailtrail/bounces';
import { InputError, MAX_ADDRESS_LENGTH, storableText } from '@mailtrail/events';

const MAX_TEXT = 65_536;
const MAX_REFERENCES = 50;

export interface InboundMail {
  report: Report;
  from: string;
  messageId: string | null;
  /** The Message-IDs that it answers, the nearest first. */
  answers: string[];
  subject: string;
  text: string;
}

/** The fingerprint is the same under any UID, and in any of an identity's mailboxes. */
export type Inbound = { fingerprint: string } & ({ mail: InboundMail } | { unreadable: string });

/** It never rejects, so no mail can stop a poll. */
export async function readInbound(source: Buffer, classify: ClassifyReply): Promise<Inbound> {
  try {
    const mail = await read(source, classify);
    const identifying = mail.messageId ? `${mail.from} ${mail.messageId}` : source;
    return { fingerprint: hash('sha256', identifying), mail };
  } catch (error) {
    const unreadable = error instanceof InputError ? error.message : 'it could not be parsed';
    return { fingerprint: hash('sha256', source), unreadable };
  }
}

async function read(source: Buffer, classify: ClassifyReply): Promise<InboundMail> {
  const report = await readReport(source, classify);
  const { header, from, subject, notice } = await openMail(source);
  if (!from && report.kind === 'not_bounce') throw new InputError('it names no sender');

  const references = header.get('references')?.match(/<[^<>]+>/g) ?? [];
  const answers = [header.get('in-reply-to'), ...references.slice(-MAX_REFERENCES).reverse()]
    .flatMap((text) => messageIdIn(text) ?? [])
    .concat(report.original.message_id ?? []);
  return {
    report,
    from: storableText(from ?? '', MAX_ADDRESS_LENGTH),
    messageId: report.message_id ? storableText(report.message_id, 998) : null,
    answers: answers.map((id) => storableText(id, 998)),
    subject: storableText(subject.replace(/\p{Cc}+/gu, ' '), 900),
    text: storableText(notice, MAX_TEXT),
  };
}
