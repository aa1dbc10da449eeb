import type { BuiltInRule } from '../rule';

export const challenge: BuiltInRule[] = [
  {
    name: 'challenge-response',
    class: 100,
    evidence: 'statement',
    phrases: [
      'challenge response',
      '(verify|confirm|prove) [that] you are (human|a human|a real person|not a robot)',
      '(boxtrapper|spamarrest|spam arrest|mailinblack|boxbe)',
      '(awaiting|pending|requires) [sender|your] (verification|confirmation)',
    ],
  },
];
