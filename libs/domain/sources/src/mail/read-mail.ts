import { hash } from 'node:crypto';
import { readReport, type Report } from '@mailtrail/bounces';
import { deriveId, InputError } from '@mailtrail/events';
import { emptyReading, type ReadContext, type Reading } from '../format';
import { linkReport } from '../linking/link-report';
import type { MailPiece } from './mail-piece';

const DAY = 86_400_000;

/** A mail that changed nothing, though it might have. It is kept for a person to look at. */
export interface UnlinkedMail {
  id: string;
  mail: Buffer;
  report: Report;
}

export async function readMail(
  { mail, reference, isUntrusted = false }: MailPiece,
  context: ReadContext,
): Promise<{ reading: Reading; unlinked?: UnlinkedMail }> {
  let report: Report;
  try {
    report = await readReport(mail, context.classify);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { reading: { ...emptyReading(), notUnderstood: [`(a mail) ${error.message}`] } };
  }

  const stated = Date.parse(report.date ?? '');
  const isDated = stated > 0 && stated < reference + 2 * DAY;
  const at = isDated ? stated : Math.floor(reference);
  const id = deriveId('rep', isDated ? stated : 0, context.workspaceId, hash('sha256', mail));
  const { observations, isUnlinked } = await linkReport({ id, report, at, isUntrusted }, context);

  const used = observations.length > 0 ? 1 : 0;
  // What comes to a bounce address and reads as ordinary mail may be a bounce in a form not known.
  const isKept = isUnlinked || (isUntrusted && report.kind === 'not_bounce');
  return {
    reading: { ...emptyReading(), observations, used, ignored: 1 - used },
    unlinked: isKept ? { id, mail, report } : undefined,
  };
}
