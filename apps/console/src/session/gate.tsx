import { useQuery } from '@tanstack/react-query';
import { useEffect, useSyncExternalStore, type ReactNode } from 'react';
import { ApiFailure } from '../api/failure';
import { Button } from '../ui/button';
import { Loaded } from '../ui/states';
import {
  credentialState,
  declineOffer,
  isPerson,
  keepCredential,
  onCredentialChange,
  type Credential,
} from './credential';
import { Checking, Doorway } from './doorway';
import { beginSession, SessionContext } from './session';
import { SignIn } from './sign-in';
import { checkKey } from './ways-in';

/** An admin may change a person's role at any time. */
const RECHECK_INTERVAL = 60_000;

interface GateProps {
  /** Shown in place of the way in, where there is nothing to sign in for. */
  ifSignedOut?: ReactNode;
  children: ReactNode;
}

/** Shows its children to a browser that is signed in, and the way in to any other. */
export function Gate({ ifSignedOut, children }: GateProps): ReactNode {
  const { credential, offered, notice } = useSyncExternalStore(onCredentialChange, credentialState);
  if (offered !== undefined) return <ByLink key={offered} secret={offered} earlier={credential} />;
  if (!credential) return ifSignedOut ?? <SignIn notice={notice} />;
  return (
    <SignedIn key={credential} credential={credential}>
      {children}
    </SignedIn>
  );
}

function ByLink({ secret, earlier }: { secret: string; earlier?: Credential }): ReactNode {
  const link = useQuery({
    queryKey: ['link', secret],
    queryFn: ({ signal }) => checkKey(secret, signal),
  });
  const { isSuccess, error } = link;
  useEffect(() => {
    if (isSuccess) keepCredential(secret, { forGood: true });
  }, [isSuccess, secret]);

  if (!error) return <Checking what="key" />;
  return (
    <SignIn notice={`The link did not sign you in. ${error.message}`}>
      {error instanceof ApiFailure && error.status !== 401 && (
        <Button onClick={() => void link.refetch()}>Try the link again</Button>
      )}
      {earlier && (
        <Button onClick={declineOffer}>
          Go on with the earlier {isPerson(earlier) ? 'session' : 'key'}
        </Button>
      )}
    </SignIn>
  );
}

function SignedIn({
  credential,
  children,
}: {
  credential: Credential;
  children: ReactNode;
}): ReactNode {
  const session = useQuery({
    queryKey: ['session'],
    queryFn: ({ signal }) => beginSession(credential, signal),
    ...(isPerson(credential) ? { refetchInterval: RECHECK_INTERVAL } : { staleTime: Infinity }),
  });
  if (session.data) return <SessionContext value={session.data}>{children}</SessionContext>;
  if (!session.isError) return <Checking what={isPerson(credential) ? 'session' : 'key'} />;
  return (
    <Doorway title="Mailtrail">
      <Loaded query={session}>{() => null}</Loaded>
    </Doorway>
  );
}
