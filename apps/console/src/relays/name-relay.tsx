import type { ReactNode } from 'react';
import { call } from '../api/request';
import type { Relay } from '../api/types';

export async function nameRelay(host: string): Promise<string> {
  const answer = await call('POST', '/v1/relays', { body: { host } });
  const relay = (await answer.json()) as Relay;
  return `${relay.host} is ${answer.status === 201 ? 'now' : 'already'} a named relay.`;
}

export function WhatNamingDoes(): ReactNode {
  return (
    <>
      <p>
        Mail that a named relay takes does not count as delivered, and sends no{' '}
        <code>email.delivered</code> webhook. It is shown as handed on until the relay's own log or
        events tell what became of it. If they never come in, it stays so.
      </p>
      <p>
        This applies to what is read from now on. To apply it to stored mail, import its log again
        as a backfill.
      </p>
    </>
  );
}
