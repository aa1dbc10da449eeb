import { FORMAT_FACTS, type FormatFacts } from './format-names';
import type { MessageLabels } from './records';

const FACTS: Partial<Record<string, FormatFacts>> = FORMAT_FACTS;

/**
 * The subaccount of mail whose Message-ID a customer chose, and another may choose too. A provider's
 * label is only the account there, and a send's Message-ID is Mailtrail's own.
 */
export function customerOf(message: {
  carrier?: string | null;
  labels?: MessageLabels | null;
  send_id?: string | null;
}): string | undefined {
  const { carrier, labels, send_id } = message;
  const label = labels?.subaccount_id;
  if (!label || !carrier || send_id || carrier === 'mailtrail') return undefined;
  return FACTS[carrier]?.smtpHost ? undefined : label;
}
