import type { Mail } from '../open-mail';

const SYSTEM_SENDER =
  /mailer[ ._-]?daemon|post_?master|mail[ ._-]?deliver|mail (?:system|administrator|server)|system administrator|microsoftexchange|^<>$|<> ?$/i;

/** Anchored, since "Re:" or "Fwd:" before the same words means that a person wrote. */
const NOTICE_SUBJECT = new RegExp(
  `^[\\s*[]{0,4}(?:${[
    'undeliver(?:able|ed)',
    'returned (?:e?-?mail|message)',
    '(?:(?:e-?)?mail |message )?delivery (?:status|failure|failed|has failed|report|notification|error|problem|delayed|warning)',
    '(?:e?-?mail|message) (?:could not be delivered|not delivered|undeliverable|system error|failure|rejected|delayed)',
    'failure (?:notice|delivery)',
    'non[ -]?delivery',
    'permanent delivery failure',
    'warning: (?:could not send|message)',
    'unzustellbar|non remis|non recapitabile|no se puede entregar|não é possível entregar|onbestelbaar',
    'не удается доставить|недоставленное|配信不能|メール(?:送信)?エラー|送信エラー|系统退信|退信|未传递',
  ].join('|')})`,
  'i',
);

export function hasNoticeSubject(mail: Mail): boolean {
  return NOTICE_SUBJECT.test(mail.subject);
}

export function hasSystemSender({ header }: Mail): boolean {
  return (
    SYSTEM_SENDER.test(header.get('from') ?? '') ||
    header.get('x-failed-recipients') !== undefined ||
    /report-type="?(?:global-)?delivery-status/i.test(header.get('content-type') ?? '')
  );
}

/** Whether a mail bears any mark of a mail server or a list manager, as opposed to a person. */
export function comesFromMailSystem(mail: Mail): boolean {
  return (
    hasSystemSender(mail) ||
    hasNoticeSubject(mail) ||
    mail.header.get('return-path') === '<>' ||
    /^(?:no-?reply|bounces?|owner-[^@]+|[^@]+-(?:admin|owner|bounces|request))@/i.test(
      mail.from ?? '',
    )
  );
}
