import type { ReactNode } from 'react';
import { Navigate } from 'react-router';
import { useGet } from '../api/queries';
import { call } from '../api/request';
import type { ItemOf, SessionList, SessionView } from '../api/types';
import { NewPasswordFields, newPasswordOf, passwordOf } from '../session/password-fields';
import { useSession } from '../session/session';
import { LIMIT_COLUMN } from '../team/limit';
import { ROLES } from '../team/roles';
import { Action, FormAction } from '../ui/action';
import { Badge } from '../ui/badge';
import { Field } from '../ui/fields';
import { Page, Section } from '../ui/page';
import { Loaded } from '../ui/states';
import { Table, type Column } from '../ui/table';
import { Line, Time } from '../ui/text';
import { browserName } from './browser-name';
import { OpenWorkspace, useAccount } from './open-workspace';

const WORKSPACE_COLUMNS: Column<SessionView['workspaces'][number]>[] = [
  {
    label: 'Workspace',
    kind: 'main',
    cell: ({ name }) => (
      <strong>
        <Line text={name} />
      </strong>
    ),
  },
  { label: 'Role', kind: 'fact', cell: ({ role }) => ROLES[role].label },
  LIMIT_COLUMN,
  { label: 'Actions', kind: 'actions', cell: ({ id }) => <Switch id={id} /> },
];

const SESSION_COLUMNS: Column<ItemOf<SessionList>>[] = [
  {
    label: 'Browser',
    kind: 'main',
    cell: ({ user_agent, ip_address, method }) => (
      <>
        <strong>
          <Line text={browserName(user_agent)} />
        </strong>
        <small>
          From {ip_address}, {method === 'oidc' ? 'by single sign-on' : 'with a password'}
        </small>
      </>
    ),
  },
  { label: 'Began', kind: 'fact', cell: ({ created_at }) => <Time at={created_at} /> },
  { label: 'Ends', kind: 'fact', cell: ({ expires_at }) => <Time at={expires_at} /> },
  {
    label: 'Actions',
    kind: 'actions',
    cell: ({ id, is_current }) =>
      is_current ? (
        <Badge look={['This browser', 'info']} />
      ) : (
        <Action
          label="End"
          kind="quiet"
          run={() => call('DELETE', `/v1/sessions/${id}`).then(() => 'The session has ended.')}
        />
      ),
  },
];

export function AccountPage(): ReactNode {
  return useSession().caller.type === 'person' ? <Account /> : <Navigate to="/" replace />;
}

function Account(): ReactNode {
  const { caller } = useSession();
  const account = useAccount();
  const sessions = useGet<SessionList>('/v1/sessions');
  return (
    <Page
      title="Your account"
      about={`You are signed in as ${caller.name}.`}
      actions={account.data?.method === 'password' && <ChangePassword />}
    >
      <Section title="Workspaces">
        <div className="card">
          <Loaded query={account}>
            {({ workspaces }) => (
              <Table
                label="Workspaces"
                columns={WORKSPACE_COLUMNS}
                keyOf={({ id }) => id}
                rows={workspaces}
              />
            )}
          </Loaded>
        </div>
      </Section>
      <Section title="Sessions" about="The browsers in which you are signed in.">
        <div className="card">
          <Loaded query={sessions}>
            {({ data }) => (
              <Table
                label="Sessions"
                columns={SESSION_COLUMNS}
                keyOf={({ id }) => id}
                rows={data}
              />
            )}
          </Loaded>
        </div>
      </Section>
    </Page>
  );
}

function Switch({ id }: { id: string }): ReactNode {
  const isCurrent = useSession().workspace.id === id;
  return isCurrent ? <Badge look={['You are here', 'info']} /> : <OpenWorkspace id={id} />;
}

function ChangePassword(): ReactNode {
  const change = async (form: FormData): Promise<string> => {
    const body = {
      current_password: passwordOf(form, 'current_password'),
      password: newPasswordOf(form),
    };
    await call('POST', '/v1/session/password', { body, isQuestion: true });
    return 'Your password is changed, and the other sessions that the old one began have ended.';
  };
  return (
    <FormAction
      label="Change your password"
      title="Change your password"
      submit="Change"
      run={change}
    >
      <Field
        label="Current password"
        name="current_password"
        type="password"
        autoComplete="current-password"
        required
      />
      <NewPasswordFields />
    </FormAction>
  );
}
