import { bounceTypeOf, storableText } from '@mailtrail/events';
import type { Reply } from '../records/server-record';
import { statusIn } from '../smtp-failure';
import type { AccountingRow } from './read-row';

/** PowerMTA's `bounceCat`, as bounce classes. */
const CLASSES = new Map([
  ['bad-mailbox', 10],
  ['bad-domain', 10],
  ['inactive-mailbox', 20],
  ['bad-configuration', 20],
  ['protocol-errors', 20],
  ['routing-errors', 20],
  ['bad-connection', 24],
  ['no-answer-from-host', 24],
  ['message-expired', 24],
  ['quota-issues', 22],
  ['relaying-issues', 25],
  ['invalid-sender', 50],
  ['policy-related', 50],
  ['content-related', 52],
  ['spam-related', 52],
  ['virus-related', 53],
]);

/** `dsnDiag` is the other server's reply. Without one, `dsnStatus` has PowerMTA's own words. */
export function replyOf({ cells }: AccountingRow): Reply {
  const stated = cells.get('dsnstatus') ?? '';
  const words = cells.get('dsndiag')?.replace(/^(?:smtp|x-[\w-]{1,30}); ?/i, '') ?? stated;
  const category = cells.get('bouncecat') ?? '';
  const bounceClass = CLASSES.get(category);
  return {
    text: storableText(words, 2000).replace(/[\r\n]+/g, ' '),
    status: statusIn(stated),
    fallback:
      bounceClass === undefined
        ? undefined
        : {
            bounce_class: bounceClass,
            bounce_type: bounceTypeOf(bounceClass),
            rule: `powermta:${category}`,
          },
  };
}
