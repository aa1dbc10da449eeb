import type { ReactNode } from 'react';
import { useGet } from '../api/queries';
import type { RelayPage } from '../api/types';
import { useScope } from '../session/session';
import { FormAction } from '../ui/action';
import { nameRelay, WhatNamingDoes } from './name-relay';

/** Shown only while no named relay fits the host, and only to a key that could name it. */
export function RelayOffer({ host }: { host: string }): ReactNode {
  const mayName = useScope('manage');
  const fitting = useGet<RelayPage>(
    '/v1/relays',
    { matching: host, limit: 1 },
    { enabled: mayName },
  );
  if (!mayName || fitting.data?.data.length !== 0) return null;
  return (
    <div className="card padded stack">
      <p>
        <strong>
          <bdi>{host}</bdi>
        </strong>{' '}
        passes mail on. Until you name it as a relay, mail that it takes counts as delivered at
        first, even if it then bounces.
      </p>
      <div className="row">
        <FormAction
          label="Name this relay"
          aria-label={`Name this relay: ${host}`}
          title={`Name ${host} as a relay?`}
          submit="Name it"
          run={() => nameRelay(host)}
        >
          <WhatNamingDoes />
        </FormAction>
      </div>
    </div>
  );
}
