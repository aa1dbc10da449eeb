import type { SmtpStage } from '@mailtrail/bounces';
import { storableText } from '@mailtrail/events';
import type { Reply } from '../records/server-record';
import type { KumoRecord } from './log-record';

const STAGES: Partial<Record<string, SmtpStage>> = {
  EHLO: 'helo',
  HELO: 'helo',
  MAIL: 'mail',
  RCPT: 'rcpt',
  DATA: 'data',
  '.': 'data',
};

/** Puts a reply back together as the other server gave it. */
export function replyOf({ response }: KumoRecord): Reply {
  const { code, enhanced_code: enhanced, content, command } = response;
  const status = enhanced ? `${enhanced.class}.${enhanced.subject}.${enhanced.detail}` : undefined;
  const text = storableText([code, status, content].filter(Boolean).join(' '), 2000);
  return {
    text: text.replace(/[\r\n]+/g, ' ').trim(),
    status,
    stage: STAGES[command?.slice(0, 4).trim().toUpperCase() ?? ''],
  };
}
