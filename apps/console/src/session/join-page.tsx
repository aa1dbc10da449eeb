import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link, useLocation, useNavigate } from 'react-router';
import { hasStatus } from '../api/failure';
import { AS_NOBODY, post } from '../api/request';
import type { InvitationView, SessionView } from '../api/types';
import { powersOf } from '../team/roles';
import { Field } from '../ui/fields';
import { textOf } from '../ui/form-data';
import { Notice } from '../ui/notice';
import { Loaded } from '../ui/states';
import { DoorForm } from './door-form';
import { Doorway } from './doorway';
import { NewPasswordFields, newPasswordOf } from './password-fields';
import { useSignInMethods } from './sign-in';
import { enter, leaveForProvider } from './ways-in';

/** Where an invitation's link leads. */
export function JoinPage(): ReactNode {
  // A mail or a chat may have added a full stop or a bracket to the link.
  const token = /invitation=([\w-]{0,200})/.exec(useLocation().hash)?.[1] ?? '';
  const invitation = useQuery({
    queryKey: ['invitation', token],
    queryFn: () => post<InvitationView>('/v1/sign-in/invitation/look-up', { token }, AS_NOBODY),
    staleTime: Infinity,
  });
  const { data, error } = invitation;
  if (error && hasStatus(error, 409)) {
    return (
      <Doorway title="This link does not work">
        <Notice tone="bad" role="alert">
          {error.message}
        </Notice>
        <Link to="/">Go to the console</Link>
      </Doorway>
    );
  }
  const title = data?.has_joined
    ? 'Set a new password'
    : `Join ${data?.workspace.name ?? 'a workspace'}`;
  return (
    <Doorway title={title}>
      <Loaded query={invitation}>
        {(found) => <Acceptance token={token} invitation={found} />}
      </Loaded>
    </Doorway>
  );
}

function Acceptance({
  token,
  invitation,
}: {
  token: string;
  invitation: InvitationView;
}): ReactNode {
  const { email, name, role, subaccount_id, workspace } = invitation;
  const methods = useSignInMethods();
  const navigate = useNavigate();
  const accept = async (form: FormData): Promise<void> => {
    const body = { token, name: textOf(form, 'name'), password: newPasswordOf(form) };
    enter(await post<SessionView>('/v1/sign-in/invitation', body, AS_NOBODY), workspace.id);
    await navigate('/', { replace: true });
  };
  return (
    <>
      <p className="muted">
        Your role in <bdi>{workspace.name}</bdi> is {role}. {powersOf(role, subaccount_id !== null)}
        {subaccount_id !== null && (
          <>
            {' '}
            You get the mail of <bdi>{subaccount_id}</bdi> alone.
          </>
        )}
      </p>
      <Loaded query={methods}>
        {({ oidc, password }) => (
          <>
            {oidc && (
              <DoorForm
                submit={`Sign in with ${oidc}`}
                isPrimary={!password}
                run={() => leaveForProvider('/', workspace.id)}
              />
            )}
            {password && (
              <DoorForm submit="Set the password and sign in" run={accept}>
                <Field label="Email address" value={email} autoComplete="username" readOnly />
                <Field
                  label="Your name"
                  name="name"
                  defaultValue={name}
                  maxLength={100}
                  autoComplete="name"
                  autoFocus
                />
                <NewPasswordFields hint="If you are in another workspace here, use the same password, and one sign-in opens both." />
              </DoorForm>
            )}
          </>
        )}
      </Loaded>
    </>
  );
}
