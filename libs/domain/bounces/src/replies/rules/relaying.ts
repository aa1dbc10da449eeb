import type { BuiltInRule } from '../rule';

/** Faults in how our own side is set up: the wrong next hop, no login, or its own refusal. */
export const relaying: BuiltInRule[] = [
  {
    name: 'relay-denied',
    class: 25,
    evidence: 'statement',
    phrases: [
      '(relay|relaying|relais) [access|mail|attempt|operation|to|from|for] [is|was] (denied|prohibited|forbidden|rejected|refused|disallowed|disabled|blocked|not allowed|not permitted|not authorized|not available|not supported|interdit)',
      '(no|unable to|not|will not|insecure mail|open|unauthorized) (relay|relaying)',
      'not (permitted|allowed|authorized|configured) to relay',
      '(rcpthosts|norelaying)',
      'not [a] (local|our|hosted) (domain|host)',
      'domain [is] not (local|hosted|handled|served|configured)',
      'not a gateway',
      '(do|does) not (handle|host|serve) (mail|email|this domain|that domain)',
      'not authorized to send email directly',
      '(sender|client|host|you) ... (may not|can not) relay',
      '(tenantattribution|tenantinboundattribution)',
      'not ... for (relay|relaying)',
    ],
  },
  {
    name: 'login-required',
    class: 25,
    evidence: 'statement',
    phrases: [
      '(authentication|auth|authorization|login) [is] (required|needed|unsuccessful)',
      '(sasl|smtp) (authentication|auth)',
      '(must|please|need to) (authenticate|log in|login)',
      'client was not authenticated',
      '(invalid|bad|incorrect|wrong) (credentials|password|login|username or password|user or password|user name or password)',
      '(credentials|password) [are|is] (invalid|not accepted|incorrect)',
      'pop before smtp',
    ],
  },
  {
    name: 'own-provider-refused',
    class: 25,
    evidence: 'statement',
    phrases: [
      '(address|identity|domain) is not verified',
      'suppression list',
      '(recipient|address) [is] suppressed',
      'sending (paused|suspended|is paused|is disabled)',
    ],
  },
  { name: 'login-code', class: 25, evidence: 'code', codes: ['530'] },
];
