import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useOwnSubaccount } from './own-subaccount';
import { searchLink } from './search/criteria';

export const MAX_SUBACCOUNT = 512;

export const mailOf = (id: string): string => searchLink({ filters: { subaccount_id: [id] } });

/** A limited caller has no other mail to tell it from. */
export function SubaccountLink({ id }: { id: string }): ReactNode {
  const name = <bdi>{id}</bdi>;
  return useOwnSubaccount() === undefined ? <Link to={mailOf(id)}>{name}</Link> : name;
}
