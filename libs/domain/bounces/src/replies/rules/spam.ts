import type { BuiltInRule } from '../rule';

const SPAM = '(spam|junk|ube|uce|phishing|unsolicited|bulk)';

export const spam: BuiltInRule[] = [
  {
    name: 'spam-content',
    class: 52,
    evidence: 'statement',
    phrases: [
      `(as|like|likely|probable|probably|possible|suspected|potential|considered|consider|contains|contained|is|be|sending|suspicion of|due to|because of|for) [a] ${SPAM}`,
      `${SPAM} [message|mail|email] [is|was] (detected|rejected|blocked|refused|denied|found|not accepted|not allowed|suspected)`,
      'spam (score|content|like|probability|threshold|level|rating|filter|filters|filtering|trap)',
      '(spamassassin|rspamd|spammy|spamtrap|junkmail)',
      'unsolicited (mail|email|bulk|commercial|message|messages)',
      '(message|mail|email) is [likely] suspicious',
      '(content|contents) [was|is] (rejected|refused|denied|blocked|not accepted|not allowed)',
      '(rejected|refused|blocked|denied) ... (content|contents)',
      '(blacklisted|blocklisted|listed|blocked|banned|bad|malicious|suspicious|prohibited|forbidden) (url|urls|uri|link|links|word|words|phrase|content)',
      '(uribl|surbl)',
      '(垃圾邮件|垃圾郵件|迷惑メール|スパム|스팸)',
    ],
  },
  {
    name: 'spam-mentioned',
    class: 52,
    evidence: 'hint',
    phrases: [
      '(spam|spams|spammer|spammers|spamming|antispam|junk|ube|uce|phishing|unsolicited|spamverdacht|спам|спама|indesirable)',
      '(message|mail|email) [was] (filtered|quarantined)',
      'content (filter|filtering|filters|scanner)',
    ],
  },
];
