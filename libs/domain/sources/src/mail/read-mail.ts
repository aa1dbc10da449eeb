import { hash } from 'node:crypto';
import { readReport, type ClassifyReply, type Report } from '@mailtrail/bounces';
import { deriveId, InputError } from '@mailtrail/events';
import { NotUnderstood } from '../json/parse-record';
import { receive, type ReceivedReport } from '../linking/received-report';
import type { MailPiece } from './mail-piece';

const DAY = 86_400_000;

export async function readMail(
  { mail, reference, isUntrusted }: MailPiece,
  { workspaceId, classify }: { workspaceId: string; classify: ClassifyReply },
): Promise<ReceivedReport | NotUnderstood> {
  let report: Report;
  try {
    report = await readReport(mail, classify);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return new NotUnderstood(error.message);
  }

  const stated = Date.parse(report.date ?? '');
  const isDated = stated > 0 && stated < reference + 2 * DAY;
  const at = isDated ? stated : Math.floor(reference);
  const id = deriveId('rep', isDated ? stated : 0, workspaceId, hash('sha256', mail));
  return receive({ id, report, at, isUntrusted });
}
