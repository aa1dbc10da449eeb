import type { EmailEventType, EventDetail } from '@mailtrail/events';
import { isbot } from 'isbot';
import { countryOf } from './country-of';

/** The user agents of services that fetch a mail's images on the reader's behalf. */
const IMAGE_PROXIES = [
  // Apple's Mail Privacy Protection gives this and nothing more.
  /^Mozilla\/5\.0$/,
  /GoogleImageProxy/,
  // Gmail, when it fetches ahead for a reader who is online.
  /Edge\/12\.246 Mozilla\/5\.0$/,
  /YahooMailProxy/,
];

/** Real ones are far shorter, and the patterns of bots are not linear in time. */
const MAX_AGENT_LENGTH = 512;

/**
 * Adds what the address and the user agent of an open or a click tell: `country`, and `is_prefetched`
 * or `is_automated`. What the detail already says stays, and other events pass unchanged.
 */
export function enrichEngagement(type: EmailEventType, detail: EventDetail): EventDetail {
  if (type !== 'email.opened' && type !== 'email.clicked') return detail;
  const enriched = { ...detail };
  if (detail.ip_address) enriched.country ??= countryOf(detail.ip_address);

  const agent = detail.user_agent?.slice(0, MAX_AGENT_LENGTH);
  if (!agent) return enriched;
  if (type === 'email.clicked') enriched.is_automated ??= isbot(agent);
  else enriched.is_prefetched ??= IMAGE_PROXIES.some((proxy) => proxy.test(agent));
  return enriched;
}
