import type { MessageLabels } from '@mailtrail/events';

/** The label of a message that has been told to be two customers'. Only a better basis undoes that. */
export const DISPUTED = '';

export function mergeSubaccounts(a: string | undefined, b: string | undefined): string | undefined {
  return a === undefined || b === undefined || a === b ? (a ?? b) : DISPUTED;
}

/**
 * The customer whose mail a message is. A relay's leg that has not joined its send is nobody's, since
 * its label may come from what the sender wrote.
 */
export function subaccountOf(message: {
  labels?: MessageLabels | null;
  send_id?: string | null;
}): string | undefined {
  const label = message.labels?.subaccount_id;
  return message.send_id || label === DISPUTED ? undefined : label;
}

/** As the API shows them. */
export function shownLabels(labels: MessageLabels | null | undefined): MessageLabels {
  if (labels?.subaccount_id !== DISPUTED) return labels ?? {};
  return { ...labels, subaccount_id: undefined };
}
