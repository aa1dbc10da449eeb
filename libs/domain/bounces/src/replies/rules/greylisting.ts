import type { BuiltInRule } from '../rule';

export const greylisting: BuiltInRule[] = [
  {
    name: 'greylisted',
    class: 70,
    evidence: 'statement',
    transient: true,
    phrases: [
      '(greylist|greylisted|greylisting|graylist|graylisted|graylisting|postgrey|sqlgrey)',
      '(grey|gray) (list|listed|listing)',
    ],
  },
];
