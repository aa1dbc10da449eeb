import { UserPlus, Users } from 'lucide-react';
import { useState, type ReactElement, type ReactNode } from 'react';
import { useList } from '../api/queries';
import { call, patch, post } from '../api/request';
import type { InvitedPerson, PeoplePage, Person } from '../api/types';
import { useSession } from '../session/session';
import { FormAction } from '../ui/action';
import { Badge, type Look } from '../ui/badge';
import { changedFields } from '../ui/changed-fields';
import { Field, SelectField } from '../ui/fields';
import { textOf } from '../ui/form-data';
import { Empty } from '../ui/states';
import { ListTable, type Column } from '../ui/table';
import { Line, Time } from '../ui/text';
import { InvitationLink } from './invitation-link';
import { LIMIT_COLUMN, LimitField, subaccountOf } from './limit';
import { powersOf, ROLES, type Role } from './roles';

const WAITING: Partial<Record<Person['status'], Look>> = {
  invited: ['Invited', 'wait'],
  expired: ['Link expired', 'bad'],
};

const COLUMNS: Column<Person>[] = [
  { label: 'Person', kind: 'main', cell: (person) => <Name person={person} /> },
  { label: 'Role', kind: 'fact', cell: ({ role }) => ROLES[role].label },
  LIMIT_COLUMN,
  {
    label: 'Last sign-in',
    kind: 'fact',
    cell: ({ status, last_signed_in_at }) =>
      WAITING[status] ? <Badge look={WAITING[status]} /> : <Time at={last_signed_in_at ?? ''} />,
  },
  { label: 'Actions', kind: 'actions', cell: (person) => <Upkeep person={person} /> },
];

export function People({ q }: { q: string }): ReactNode {
  return (
    <ListTable
      label="People"
      list={useList<PeoplePage>('/v1/people', { q })}
      columns={COLUMNS}
      keyOf={({ id }) => id}
      empty={
        <Empty icon={Users} title={q ? 'Nobody matches' : 'Nobody has been invited yet'}>
          {!q && (
            <p>
              Invite yourself as an admin first. People sign in as themselves, and share no key.
            </p>
          )}
        </Empty>
      }
    />
  );
}

export function InvitePerson(): ReactNode {
  const invite = async (form: FormData): Promise<ReactElement> => {
    const body = { email: textOf(form, 'email'), name: textOf(form, 'name'), ...standingOf(form) };
    return <InvitationLink person={await post<InvitedPerson>('/v1/people', body)} />;
  };
  return (
    <FormAction
      label="Invite a person"
      kind="primary"
      icon={UserPlus}
      title="Invite a person"
      submit="Invite"
      isShownOnce
      run={invite}
    >
      <Field label="Email address" name="email" inputMode="email" autoCapitalize="off" required />
      <Field label="Name" name="name" maxLength={100} />
      <StandingFields />
    </FormAction>
  );
}

function standingOf(form: FormData): Pick<Person, 'role' | 'subaccount_id'> {
  return { role: textOf(form, 'role') as Role, subaccount_id: subaccountOf(form) };
}

function StandingFields({ person }: { person?: Person }): ReactNode {
  const [role, setRole] = useState(person?.role ?? 'viewer');
  const own = useSession().caller.subaccount_id;
  const [isLimited, setLimited] = useState((person?.subaccount_id ?? own) !== null);
  const choices = Object.fromEntries(
    Object.entries(ROLES).map(([name, { label }]) => [name, label]),
  );
  return (
    <>
      <SelectField
        label="Role"
        name="role"
        choices={choices}
        value={role}
        hint={powersOf(role, isLimited)}
        onChange={({ target }) => setRole(target.value as Role)}
      />
      <LimitField given={person?.subaccount_id} onChange={setLimited} />
    </>
  );
}

function Name({ person: { id, email, name } }: { person: Person }): ReactNode {
  const isSelf = useSession().caller.id === id;
  const about = [name, isSelf && 'you'].filter(Boolean).join(' · ');
  return (
    <>
      <strong>
        <Line text={email} />
      </strong>
      {about && (
        <small>
          <Line text={about} />
        </small>
      )}
    </>
  );
}

/** It sends only what was changed, or a new role would lift a limit that was set meanwhile. */
function Edit({ person }: { person: Person }): ReactNode {
  const [opened, setOpened] = useState(person);
  const isSelf = useSession().caller.id === person.id;
  const save = async (form: FormData): Promise<string> => {
    await patch(`/v1/people/${person.id}`, changedFields(opened, standingOf(form)));
    return 'Saved.';
  };
  return (
    <FormAction
      label="Edit"
      aria-label={`Edit: ${person.email}`}
      kind="quiet"
      title={`Edit ${person.email}`}
      submit="Save"
      run={save}
      onOpen={() => setOpened(person)}
    >
      <StandingFields person={opened} />
      {isSelf && <p>This is you. With a narrower role, you cannot undo this yourself.</p>}
    </FormAction>
  );
}

function Upkeep({ person }: { person: Person }): ReactNode {
  const { id, email, status } = person;
  const isSelf = useSession().caller.id === id;
  const url = `/v1/people/${id}`;
  const button = (label: string): { label: string; 'aria-label': string; kind: 'quiet' } => ({
    label,
    'aria-label': `${label}: ${email}`,
    kind: 'quiet',
  });
  return (
    <>
      <Edit person={person} />
      <FormAction
        {...button('New link')}
        title={`A new link for ${email}`}
        submit="Make the link"
        isShownOnce
        run={async () => <InvitationLink person={await post<InvitedPerson>(`${url}/invitation`)} />}
      >
        <p>
          Any earlier link stops working.{' '}
          {status === 'active' &&
            'The new one sets a new password, and the present one works until then.'}
        </p>
      </FormAction>
      {status === 'active' && (
        <FormAction
          {...button('End sessions')}
          title={`Sign ${email} out?`}
          submit="End the sessions"
          run={() => call('DELETE', `${url}/sessions`).then(() => `${email} is signed out.`)}
        >
          <p>They are signed out of this workspace in all browsers, and can sign in again.</p>
        </FormAction>
      )}
      <FormAction
        {...button('Remove')}
        title={`Remove ${email}?`}
        submit="Remove"
        isDangerous
        run={() => call('DELETE', url).then(() => `${email} is removed.`)}
      >
        <p>
          {isSelf ? 'This is you. You lose' : 'They lose'} this workspace at once. Past deeds stay
          in the audit trail, and keys that were made keep working until they are revoked.
        </p>
      </FormAction>
    </>
  );
}
