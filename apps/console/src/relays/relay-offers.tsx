import './relay-offers.css';
import { useQueries } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { get } from '../api/request';
import type { RelayPage } from '../api/types';
import { withQuery } from '../api/url';
import { useMay } from '../session/session';
import { FormAction } from '../ui/action';
import { nameRelay, WhatNamingDoes } from './name-relay';

/** Each host takes a request. */
const MAX_HOSTS = 10;

/** Offers those of the hosts that no named relay fits, and only to a key that could name them. */
export function RelayOffers({ hosts }: { hosts: string[] }): ReactNode {
  const asked = useMay('manage') ? hosts.slice(0, MAX_HOSTS) : [];
  const answers = useQueries({
    queries: asked.map((matching) => {
      const url = withQuery('/v1/relays', { matching, limit: 1 });
      return { queryKey: [url], queryFn: () => get<RelayPage>(url) };
    }),
  });
  const unnamed = asked.filter((_, index) => answers[index]?.data?.data.length === 0);
  if (unnamed.length === 0) return null;
  return (
    <section className="card padded relay-offers" aria-label="Relays that are not named">
      <h2>{unnamed.length > 1 ? 'These relays are not named' : 'This relay is not named'}</h2>
      <p className="muted">
        Until you name a relay, mail that it takes counts as delivered at first, even if it then
        bounces.
      </p>
      <ul>
        {unnamed.map((host) => (
          <li key={host}>
            <bdi>{host}</bdi>
            <FormAction
              label="Name"
              aria-label={`Name ${host}`}
              title={`Name ${host} as a relay?`}
              submit="Name it"
              run={() => nameRelay(host)}
            >
              <WhatNamingDoes />
            </FormAction>
          </li>
        ))}
      </ul>
    </section>
  );
}
