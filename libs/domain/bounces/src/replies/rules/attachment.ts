import type { BuiltInRule } from '../rule';

export const attachment: BuiltInRule[] = [
  {
    name: 'virus',
    class: 53,
    evidence: 'statement',
    phrases: [
      '(virus|viruses|malware|trojan|worm|ransomware) [was|is] (found|detected|infected|rejected|blocked|alert|in)',
      '(contains|contained|containing|found|detected|with|has) [a|an|possible|potential] (virus|malware|trojan)',
      '(infected|infecte|infectado|infiziert|вирус|病毒|ウイルス|ウィルス|바이러스)',
      'potential security issue',
    ],
  },
  {
    name: 'forbidden-attachment',
    class: 53,
    evidence: 'statement',
    phrases: [
      '(illegal|banned|forbidden|prohibited|blocked|executable|unacceptable|disallowed|dangerous|unsafe|bad|invalid) [file|type of] (attachment|attachments|file type|filename|file name|extension)',
      '(attachment|attachments|file type|file types|extension|executable files) ... (not allowed|not accepted|not permitted|blocked|banned|forbidden|prohibited|rejected)',
      '(piece jointe|anhang|adjunto|allegato) ... (interdite|refusee|nicht erlaubt|no permitido|non consentito)',
    ],
  },
  { name: 'virus-mentioned', class: 53, evidence: 'hint', phrases: ['(virus|viruses|malware)'] },
];
