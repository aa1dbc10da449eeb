import type { BuiltInRule } from '../rule';

export const tooLarge: BuiltInRule[] = [
  {
    name: 'message-too-large',
    class: 23,
    evidence: 'statement',
    phrases: [
      '(message|mail|email|data|attachment|body) [size|file|length] [is|was] too (large|big|long)',
      '(message|mail|email|attachment) (size|length) ... (exceeds|exceeded|limit|over|larger)',
      '(exceeds|exceeded|exceed|over|larger than) ... (size limit|size limits|message size|maximum size|max size)',
      'size (limit exceeded|exceeds|exceeded)',
      '(size of|number of attachments) ... (exceeds|exceeded)',
      'message is larger than',
      'line (limit exceeded|too long|length exceeded)',
      '(recipsizelimit|sendsizelimit|sizelimit|messagetoolarge)',
      'message trop (gros|grand|volumineux)',
      'nachricht [ist] zu (groß|gross)',
      '(mensaje|mensagem|messaggio) (demasiado|muito|troppo) grande',
      '(размер письма|размер сообщения|слишком большое)',
      '(邮件太大|邮件过大|サイズが大き|サイズ超過)',
    ],
  },
  { name: 'too-large-code', class: 23, evidence: 'code', codes: ['x.2.3', 'x.3.4'] },
];
