import type { Report } from '@mailtrail/bounces';
import { isSameAddress, type Claim } from './claim';
import type { Delivery, History } from './stored-mail';

const MINUTE = 60_000;
/** Servers give up after five days or so, and then write their report. */
const LONGEST_DELAY = 7 * 24 * 60 * MINUTE;
const CLOCK_ERROR = 10 * MINUTE;

/**
 * The last resort, for a report with no Message-ID that is known: the latest delivery to its
 * recipient, provided that nothing in the report speaks against that one.
 */
export async function linkByRecipient(
  claim: Claim,
  report: Report,
  isUntrusted: boolean,
  history: History,
): Promise<Delivery | undefined> {
  const period = { from: claim.at - LONGEST_DELAY, to: claim.at + CLOCK_ERROR };
  for (const address of [claim.address, claim.originalAddress]) {
    const delivery =
      address === undefined ? undefined : await history.lastDeliveryTo(address, period);
    if (delivery) return fits(report, delivery, isUntrusted) ? delivery : undefined;
  }
  return undefined;
}

function fits(
  { original, addressed_to }: Report,
  delivery: Delivery,
  isUntrusted: boolean,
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
