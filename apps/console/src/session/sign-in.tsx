import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { hasStatus } from '../api/failure';
import { AS_NOBODY, get, post } from '../api/request';
import type { SessionView, SignInMethods } from '../api/types';
import { Button } from '../ui/button';
import { FieldFault } from '../ui/faults';
import { Check, Field } from '../ui/fields';
import { textOf } from '../ui/form-data';
import { Notice } from '../ui/notice';
import { Loaded } from '../ui/states';
import { keepCredential } from './credential';
import { DoorForm } from './door-form';
import { Doorway } from './doorway';
import { passwordOf } from './password-fields';
import { checkKey, enter, leaveForProvider } from './ways-in';

export function useSignInMethods(): UseQueryResult<SignInMethods> {
  return useQuery({
    queryKey: ['sign-in methods'],
    queryFn: ({ signal }) => get<SignInMethods>('/v1/sign-in', { ...AS_NOBODY, signal }),
  });
}

export function SignIn({ notice, children }: { notice?: string; children?: ReactNode }): ReactNode {
  const methods = useSignInMethods();
  // Once somebody tries again, it would stand beside what is wrong now.
  const [staleNotice, setStaleNotice] = useState<string>();
  return (
    <Doorway title="Sign in to Mailtrail">
      {notice !== staleNotice && (
        <Notice tone="bad" role="alert">
          {notice}
        </Notice>
      )}
      <Loaded query={methods}>
        {(ways) => <Ways ways={ways} onTry={() => setStaleNotice(notice)} />}
      </Loaded>
      {children}
    </Doorway>
  );
}

interface WaysProps {
  ways: SignInMethods;
  onTry: () => void;
}

function Ways({ ways: { password, oidc, has_people }, onTry }: WaysProps): ReactNode {
  const isForPeople = has_people && (password || oidc !== null);
  const [wantsKey, setWantsKey] = useState(false);
  const trying = (run: (form: FormData) => Promise<void>) => (form: FormData) => {
    onTry();
    return run(form);
  };
  const other = isForPeople && (
    <Button kind="quiet" onClick={() => setWantsKey(!wantsKey)}>
      {wantsKey ? 'Sign in as a person' : 'Use an API key'}
    </Button>
  );

  if (wantsKey || !isForPeople) {
    return (
      <>
        <DoorForm key="key" submit="Sign in" run={trying(byKey)}>
          <Field label="API key" name="key" type="password" placeholder="mt_…" required autoFocus />
          <Check name="stay" label="Stay signed in on this browser" defaultChecked />
        </DoorForm>
        <p className="muted">
          <code>mailtrail up</code> prints a key at its first start.{' '}
          <code>mailtrail keys create</code> makes another.
        </p>
        {other}
      </>
    );
  }
  return (
    <>
      {oidc && (
        <DoorForm
          submit={`Sign in with ${oidc}`}
          isPrimary={!password}
          run={trying(() => leaveForProvider(location.pathname + location.search))}
        />
      )}
      {password && (
        <>
          <DoorForm submit="Sign in" run={trying(byPassword)}>
            <Field
              label="Email address"
              name="email"
              inputMode="email"
              autoCapitalize="off"
              autoComplete="username"
              required
              autoFocus
            />
            <Field
              label="Password"
              name="password"
              type="password"
              autoComplete="current-password"
              required
            />
          </DoorForm>
          <p className="muted">If you have forgotten your password, ask an admin for a new link.</p>
        </>
      )}
      {other}
    </>
  );
}

async function byKey(form: FormData): Promise<void> {
  const key = textOf(form, 'key');
  await checkKey(key).catch((error: unknown) => {
    throw hasStatus(error, 401) ? new FieldFault('key', (error as Error).message) : error;
  });
  keepCredential(key, { forGood: form.has('stay') });
}

async function byPassword(form: FormData): Promise<void> {
  const body = { email: textOf(form, 'email'), password: passwordOf(form, 'password') };
  enter(await post<SessionView>('/v1/sign-in/password', body, AS_NOBODY));
}
