import { useQuery } from '@tanstack/react-query';
import { useEffect, useSyncExternalStore, type ReactNode } from 'react';
import { Button } from '../ui/button';
import { Loaded } from '../ui/states';
import { declineOffer, keepKey, keyState, onKeyChange } from './key-store';
import { openSession, SessionContext } from './session';
import { Doorway, SignIn } from './sign-in';

/** Shows its children to a browser that has a working key, and the way in to any other. */
export function Gate({ children }: { children: ReactNode }): ReactNode {
  const { key, offered, notice } = useSyncExternalStore(onKeyChange, keyState);
  if (offered !== undefined) return <ByLink key={offered} secret={offered} hasKey={!!key} />;
  if (!key) return <SignIn notice={notice} />;
  return (
    <SignedIn key={key} secret={key}>
      {children}
    </SignedIn>
  );
}

function ByLink({ secret, hasKey }: { secret: string; hasKey: boolean }): ReactNode {
  const { isSuccess, error } = useQuery({
    queryKey: ['link', secret],
    queryFn: () => openSession(secret),
  });
  useEffect(() => {
    if (isSuccess) keepKey(secret, { forGood: true });
  }, [isSuccess, secret]);

  if (!error) return null;
  return (
    <SignIn notice={`The link did not sign you in. ${error.message}`}>
      {hasKey && <Button onClick={declineOffer}>Go on with the earlier key</Button>}
    </SignIn>
  );
}

function SignedIn({ secret, children }: { secret: string; children: ReactNode }): ReactNode {
  const session = useQuery({
    queryKey: ['session'],
    queryFn: () => openSession(secret),
    staleTime: Infinity,
  });
  if (session.data) return <SessionContext value={session.data}>{children}</SessionContext>;
  return (
    session.isError && (
      <Doorway title="Mailtrail">
        <Loaded query={session}>{() => null}</Loaded>
      </Doorway>
    )
  );
}
