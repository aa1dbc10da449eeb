import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useOwnSubaccount } from './own-subaccount';

/** For a page that has no mail to show. `children` start the sentence that leads to the sources. */
export function WhereMailComesFrom({ children }: { children: string }): ReactNode {
  const subaccount = useOwnSubaccount();
  return subaccount ? (
    <>
      You see only the mail of the subaccount “<bdi>{subaccount}</bdi>”.
    </>
  ) : (
    <>
      {children} one of your <Link to="/sources">sources</Link>.
    </>
  );
}
