// The words for the servers and providers on a recipient's path.
import { FORMAT_FACTS } from '@mailtrail/events';
import type { PathLeg } from '@mailtrail/lifecycle';

/** The carriers that are no provider. */
const SERVERS = new Map([
  ['postfix', 'Postfix'],
  ['exim', 'Exim'],
  ['sendmail', 'Sendmail'],
  ['kumomta', 'KumoMTA'],
  ['powermta', 'PowerMTA'],
  ['mailtrail', 'Mailtrail'],
  ['json', 'A sender that reports in JSON'],
]);

const TITLES = new Map(Object.entries(FORMAT_FACTS).map(([name, { title }]) => [name, title]));

export function isProvider(carrier: string): boolean {
  return !SERVERS.has(carrier);
}

export function carrierName(carrier: string): string {
  return SERVERS.get(carrier) ?? TITLES.get(carrier) ?? carrier;
}

export function carrierOf({ carrier, host }: PathLeg): string {
  if (!carrier) return host ?? 'An unknown server';
  if (!host) return carrierName(carrier);
  return carrier === 'json' ? host : `${carrierName(carrier)} on ${host}`;
}

/** The provider, if the path ends at its SMTP host. The status is then `delivered`. */
export function providerReached(path: PathLeg[]): string | undefined {
  const last = path.at(-1);
  return (last?.outcome === 'delivered' && last.next_carrier) || undefined;
}

/** Whether the last attempt was a provider's, and so not that of a server which the sender runs. */
export function isSentByProvider(path: PathLeg[]): boolean {
  const carrier = providerReached(path) ?? path.at(-1)?.carrier;
  return !!carrier && isProvider(carrier);
}

export interface TitledLeg extends PathLeg {
  carrier_title: string;
  next_carrier_title: string | null;
}

/** A path with the names that people know its carriers by. */
export function titledPath(path: PathLeg[]): {
  path: TitledLeg[];
  reached_provider: string | null;
} {
  const reached = providerReached(path);
  return {
    path: path.map((leg) => ({
      ...leg,
      carrier_title: carrierOf(leg),
      next_carrier_title: leg.next_carrier && carrierName(leg.next_carrier),
    })),
    reached_provider: reached ? carrierName(reached) : null,
  };
}
