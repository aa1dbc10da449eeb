// The last resort, for a report with no Message-ID that is known.
import { isSameAddress, type Claim } from './claim';
import type { ReceivedReport } from './received-report';
import type { DeliveryQuestion, StoredCopy } from './stored-mail';

const MINUTE = 60_000;
/** Servers give up after five days or so, and then write their report. */
const LONGEST_DELAY = 7 * 24 * 60 * MINUTE;
export const CLOCK_ERROR = 10 * MINUTE;

export type ClaimQuestion = DeliveryQuestion & { claim: Claim };

/** Where the delivery that a claim is about may be, the likelier place first. */
export function deliveryQuestions(claim: Claim, mustBeEarlier: boolean): ClaimQuestion[] {
  const { address, originalAddress, at } = claim;
  const [from, to] = [at - LONGEST_DELAY, mustBeEarlier ? at - 1 : at + CLOCK_ERROR];
  return [address, originalAddress]
    .filter((each) => each !== undefined)
    .map((each) => ({ address: each, from, to, claim }));
}

/** Whether nothing in a report speaks against the last delivery to its recipient. */
export function fitsDelivery(
  { report: { original, addressed_to }, isUntrusted }: ReceivedReport,
  delivery: StoredCopy,
): boolean {
  const subjects = [original.subject, delivery.subject].flatMap(
    (text) => text?.replace(/\s+/g, '') ?? [],
  );
  // A log cuts a long subject short.
  const [shorter = '', longer = shorter] = subjects.sort((a, b) => a.length - b.length);
  if (!longer.startsWith(shorter.slice(0, 40))) return false;
  if (isUntrusted && !addressed_to.some((address) => isSameAddress(address, delivery.from)))
    return false;
  if (!original.message_id) return true;

  // It names another message, unless a relay replaced the Message-ID, as some do.
  const isSameMoment =
    Math.abs(Date.parse(original.date ?? '') - delivery.acceptedAt) < CLOCK_ERROR;
  return !isUntrusted && isSameMoment && subjects.length === 2 && !original.queue_id;
}
