import type { SuppressionReason } from '@mailtrail/events';

const MARKER = 'Blocked by Mailtrail suppression policy';
/** At the very end, since Postfix puts the address, which a sender wrote, before it. */
const MARKED = new RegExp(String.raw`: ${MARKER} \(\w+\)$`);

/** What the policy service has Postfix answer for a suppressed recipient. */
export function suppressedReply(reason: SuppressionReason): string {
  return `550 5.7.1 ${MARKER} (${reason})`;
}

export function isSuppressedReply(loggedReply: string): boolean {
  return MARKED.test(loggedReply);
}
