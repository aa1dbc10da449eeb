import type { BuiltInRule } from '../rule';

const BOX =
  '(mailbox|mail box|mailboxes|inbox|mailfolder|folder|maildir|maildrop|account|storage|user|recipient|quota|spool)';

export const mailboxFull: BuiltInRule[] = [
  {
    name: 'mailbox-full',
    class: 22,
    evidence: 'statement',
    phrases: [
      `${BOX} [is|was|are|has been] [currently|now|temporarily|too|almost] full`,
      'full (mailbox|inbox)',
      '(overquota|mailboxfull|quotaexceeded|quotaexceededexception)',
      '(over|above|out of) [the|its|his|her|their] [allowed|disk|mail|storage|mailbox] quota',
      '(mailbox|disk|disc|storage|mail|user|account|maildir) quota',
      `${BOX} ... (exceeded|exceeds|exceed|over|reached) ... (quota|storage|allowed size|capacity)`,
      '(mailbox|inbox) [size] [limit] (exceeded|exceeds|reached)',
      'exceeded (storage|mailbox|disk) (allocation|limit|size|space)',
      'out of storage',
      `${BOX} ... (not have enough|not enough|has no|insufficient|out of) [disk|free|storage] space`,
      '(too many|number of) (messages|mails|emails) in ... (mailbox|inbox|folder)',
      'error writing message file too large',
      '(boite|bal) ... (pleine|saturee)',
      '(postfach|mailbox|speicher) [ist|is] (voll|vol|uberfullt|ueberfuellt)',
      '(zuviele|zu viele) mails auf',
      '(buzon|casilla|caixa|casella|cuenta) ... (lleno|llena|cheia|piena)',
      '(cuota|cota|quota) (excedida|superata|depasse|uberschritten)',
      'skrzynka ... (pełna|pelna|przepełniona|przepelniona)',
      'ящик ... (переполнен|заполнен)',
      'メールボックス ... (いっぱい|一杯|容量)',
      '(邮箱|信箱|郵箱) (已满|已滿|空间不足|容量不足)',
      '(메일함|편지함) [이|의] (용량|가득)',
      '(quota|storage limit|storage allocation) [is|was|has been] (exceeded|reached|violation)',
      '(mailbox|inbox|account) ... (over|exceeded|exceeds|exceed|reached) ... (limit|size)',
    ],
  },
  { name: 'quota', class: 22, evidence: 'hint', phrases: ['quota'] },
  { name: 'mailbox-full-code', class: 22, evidence: 'code', codes: ['x.2.2'] },
  { name: 'storage-code', class: 22, evidence: 'circumstance', codes: ['552'] },
];
