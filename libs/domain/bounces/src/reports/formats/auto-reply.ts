import type { Mail } from '../open-mail';
import type { FormatReading } from '../report';
import { hasNoticeSubject, hasSystemSender } from './mail-system';

const SUBJECT = new RegExp(
  `^[\\s*[(]{0,4}(?:${[
    'auto(?:matic|mated)?[ _-]?(?:reply|response|antwort|svar)|auto:',
    'out of (?:the )?office|on vacation|vacation (?:reply|message)|away from',
    'abwesenheit|automatische antwort|automatisch antwoord|afwezig',
    'réponse automatique|absence|respuesta automática|resposta automática|risposta automatica',
    'automatiskt? svar|automaattinen vastaus|odpowiedź automatyczna|automatická odpověď',
    'автоматический ответ|автоответ|自動応答|自動返信|自动回复|自动答复|自動回覆|자동 회신',
  ].join('|')})`,
  'i',
);

/** Reads an out-of-office reply (RFC 3834 and its forerunners) or a read receipt (RFC 8098). */
export function readAutoReply(mail: Mail): FormatReading | undefined {
  // Bounces carry the same headers, so those count only where nothing points to a bounce.
  const isAutoReply =
    SUBJECT.test(mail.subject) ||
    mail.parts(/disposition-notification$/).length > 0 ||
    (hasAutoReplyHeader(mail) &&
      !hasSystemSender(mail) &&
      !hasNoticeSubject(mail) &&
      !mail.returned.get('received'));
  if (!isAutoReply) return undefined;
  return { kind: 'auto_reply', recipients: [{ address: mail.from ?? null, action: 'none' }] };
}

function hasAutoReplyHeader({ header }: Mail): boolean {
  return (
    /^auto-replied/i.test(header.get('auto-submitted') ?? '') ||
    (/^auto-/i.test(header.get('auto-submitted') ?? '') && !!header.get('in-reply-to')) ||
    /^auto[_-]?reply/i.test(header.get('precedence', 'x-precedence') ?? '') ||
    header.get('x-autoreply', 'x-autorespond', 'x-autoresponder', 'x-vacation') !== undefined
  );
}
