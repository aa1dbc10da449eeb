import { domainOf, isAccountRefusal, remembering, type EventDetail } from '@mailtrail/events';
import { KNOWN_PROVIDERS, type KnownProvider } from './known-providers';
import type { TimelineEvent } from './timeline';

export interface MailboxProvider {
  mailbox_provider: string;
  mailbox_provider_region: string | null;
}

const COUNTRY_SUFFIX = /\.(?:com|net|(?:com?\.)?[a-z]{2})$/;

const indexBy = (field: 'hosts' | 'domains'): Map<string, KnownProvider> =>
  new Map(
    KNOWN_PROVIDERS.flatMap(
      (each) => each[field]?.split(' ').map((name) => [name, each] as const) ?? [],
    ),
  );
const BY_HOST = indexBy('hosts');
const BY_DOMAIN = indexBy('domains');

/**
 * Who keeps a recipient's mailbox: as the source says, else by the server that last answered, else
 * by the domain. It holds for all of the recipient's events, so an open counts where its delivery did.
 * A relay says nothing of it, and a server that refused the sender's account is one.
 */
export function mailboxProvider(
  address: string,
  events: readonly TimelineEvent[],
): MailboxProvider {
  const last = (field: 'remote_host' | keyof MailboxProvider): string | undefined =>
    events.findLast(({ detail }) => detail[field] && !isOfRelay(detail))?.detail[field];

  const told = last('mailbox_provider');
  const known = told
    ? undefined
    : (byHost(last('remote_host') ?? '') ?? byDomain(domainOf(address)));
  return {
    mailbox_provider: told ?? known?.name ?? 'Other',
    mailbox_provider_region: last('mailbox_provider_region') ?? known?.region ?? null,
  };
}

function isOfRelay({ is_to_relay, bounce_rule }: EventDetail): boolean {
  return is_to_relay === true || isAccountRefusal(bounce_rule);
}

const byHost = remembering((host): KnownProvider | null => {
  const labels = host.toLowerCase().replace(/\.$/, '').split('.');
  return BY_HOST.get(labels.slice(-3).join('.')) ?? BY_HOST.get(labels.slice(-2).join('.')) ?? null;
});

const byDomain = remembering((domain): KnownProvider | null => {
  return BY_DOMAIN.get(domain) ?? BY_DOMAIN.get(domain.replace(COUNTRY_SUFFIX, '.*')) ?? null;
});
