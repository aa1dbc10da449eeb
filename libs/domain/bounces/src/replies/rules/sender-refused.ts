import type { BuiltInRule } from '../rule';

const SENDER =
  '(sender|senders|mailfrom|return path|reverse path|originator|envelope from|from address|from addresses|from domain|from header|sending domain|your domain|your address|your email address|source address|reply to address|return address)';
const FAULT =
  '(rejected|refused|denied|blocked|banned|disabled|suspended|invalid|unknown|not allowed|not accepted|not permitted|not authorized|not valid|not found|not exist|not resolve|must exist|must resolve|failed|failure|unresolvable|mismatch|mismatched)';

/** These borrow the words and codes of an unknown recipient, but are about the sender. */
export const senderRefused: BuiltInRule[] = [
  {
    name: 'sender-refused',
    class: 50,
    evidence: 'statement',
    phrases: [
      `${SENDER} ... ${FAULT}`,
      `(invalid|bad|unknown|unroutable|unrouteable|unresolvable|unverified|unauthorized|banned|blocked|rejected|illegal|blank|empty|null|missing|malformed|nonexistent|non existent|no such|verify|valid) [envelope|mail] ${SENDER}`,
      '(domain|address) of [the] sender',
      'sender (verify|verification|callout|callback)',
      'unresolvable ... domain',
      'mail from (domain|address|is|must)',
      '(badmailfrom|badrcptto|badhelo)',
      '(accept|accepting|want|receive) (mail|email|messages|emails) from',
      '(emetteur|expediteur|absender|absenderadresse|remitente|remetente|mittente|afzender|nadawca|отправитель|отправителя) ... (invalide|refuse|inconnu|bloque|abgelehnt|ungultig|unbekannt|rechazado|rejeitado|invalido|rifiutato|geweigerd|заблокирован)',
      '(from|sender) ... (does not match|mismatched|mismatches)',
      '(domain|address) in [the] (mail from|from|envelope)',
      'verification failed for',
      'mail from <address> (unknown|invalid|bad|domain|does not)',
    ],
  },
  { name: 'bad-sender-code', class: 50, evidence: 'statement', codes: ['x.1.7', 'x.1.8'] },
  {
    name: 'refused-before-recipient',
    class: 50,
    evidence: 'circumstance',
    stages: ['connect', 'helo', 'mail'],
    codes: ['5xx'],
  },
];
