import { KeyRound, Plus } from 'lucide-react';
import { useState, type ReactElement, type ReactNode } from 'react';
import { useList } from '../api/queries';
import { call, post } from '../api/request';
import type { CreatedKey, KeyPage, ListedKey, Scope } from '../api/types';
import { useSession } from '../session/session';
import { keysOf } from '../text/tables';
import { FormAction } from '../ui/action';
import { Snippet } from '../ui/copy';
import { Check, CheckGroup, Field } from '../ui/fields';
import { textOf } from '../ui/form-data';
import { Empty } from '../ui/states';
import { ListTable, type Column } from '../ui/table';
import { Line, Time } from '../ui/text';
import { LIMIT_COLUMN, LimitField, subaccountOf } from './limit';

const SCOPES: Record<Scope, string> = {
  read: 'history, figures and settings',
  ingest: 'logs, bounce mail and events',
  send: 'mail, and cancel it',
  suppress: 'addresses, and remove suppressions',
  manage: 'all settings, people and keys, and erase addresses',
  operator: "the pipeline, with all workspaces' dead letters",
};

/** The routes of the other scopes all refuse a key that is limited to a subaccount. */
const LIMITED_SCOPES: Partial<typeof SCOPES> = {
  read: 'its history and figures',
  send: SCOPES.send,
  suppress: 'addresses for its own mail, and remove those records',
  manage: 'its webhooks, people and keys',
};

const COLUMNS: Column<ListedKey>[] = [
  {
    label: 'Key',
    kind: 'main',
    cell: ({ name, last_four }) => (
      <>
        <strong>
          <Line text={name || 'No name'} />
        </strong>
        <small>Ending in {last_four}</small>
      </>
    ),
  },
  { label: 'Scopes', kind: 'text', cell: ({ scopes }) => scopes.join(', ') },
  LIMIT_COLUMN,
  { label: 'Made', kind: 'fact', cell: ({ created_at }) => <Time at={created_at} /> },
  { label: 'Actions', kind: 'actions', cell: (key) => <Revoke apiKey={key} /> },
];

export function Keys({ q }: { q: string }): ReactNode {
  return (
    <ListTable
      label="Keys"
      list={useList<KeyPage>('/v1/keys', { q })}
      columns={COLUMNS}
      keyOf={({ id }) => id}
      empty={<Empty icon={KeyRound} title={q ? 'No key matches' : 'No keys yet'} />}
    />
  );
}

export function CreateKey(): ReactNode {
  const create = async (form: FormData): Promise<ReactElement> => {
    const body = {
      name: textOf(form, 'name'),
      scopes: form.getAll('scopes'),
      subaccount_id: subaccountOf(form),
    };
    const { key } = await post<CreatedKey>('/v1/keys', body);
    return (
      <>
        <p>Copy the key now. It is not shown again.</p>
        <Snippet label="key" text={key} />
      </>
    );
  };
  return (
    <FormAction
      label="Create a key"
      kind="primary"
      icon={Plus}
      title="Create a key"
      submit="Create"
      isShownOnce
      run={create}
    >
      <Field label="Name" name="name" maxLength={100} hint="What it is for." required />
      <ReachFields />
    </FormAction>
  );
}

function ReachFields(): ReactNode {
  const { permissions, subaccount_id } = useSession().caller;
  const [isLimited, setLimited] = useState(subaccount_id !== null);
  const meanings = isLimited ? LIMITED_SCOPES : SCOPES;
  const offered = keysOf(SCOPES).filter((scope) => meanings[scope] && permissions.includes(scope));
  return (
    <>
      <LimitField onChange={setLimited} />
      <CheckGroup label="Scopes" name="scopes">
        {offered.map((scope) => (
          <Check
            key={scope}
            name="scopes"
            value={scope}
            defaultChecked={scope === 'read'}
            label={
              <>
                <strong>{scope}</strong>: {meanings[scope]}
              </>
            }
          />
        ))}
      </CheckGroup>
    </>
  );
}

function Revoke({ apiKey: { id, name, last_four, scopes } }: { apiKey: ListedKey }): ReactNode {
  const { caller } = useSession();
  const isInUse = caller.id === id;
  const label = `${name || 'the key'} (…${last_four})`;
  return (
    <FormAction
      label="Revoke"
      aria-label={`Revoke ${label}`}
      kind="quiet"
      needs={scopes.find((scope) => !caller.permissions.includes(scope))}
      title={`Revoke ${label}?`}
      submit="Revoke"
      isDangerous
      run={() => call('DELETE', `/v1/keys/${id}`).then(() => 'The key is revoked.')}
    >
      <p>
        Whatever uses it is refused from now on, and this cannot be undone.{' '}
        {isInUse && <strong>You are signed in with this key, and will be signed out.</strong>}
      </p>
    </FormAction>
  );
}
