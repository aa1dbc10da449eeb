import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useGet } from '../api/queries';
import { patch, post } from '../api/request';
import type { CreatedWorkspace, ItemOf, WorkspaceList } from '../api/types';
import { OpenWorkspace } from '../account/open-workspace';
import { useMay, useSession } from '../session/session';
import { FormAction, type Outcome } from '../ui/action';
import { Copyable } from '../ui/copy';
import { Field } from '../ui/fields';
import { textOf } from '../ui/form-data';
import { Loaded } from '../ui/states';
import { Table, type Column } from '../ui/table';
import { Line } from '../ui/text';
import { InvitationLink } from './invitation-link';

type Row = Pick<ItemOf<WorkspaceList>, 'id' | 'name'>;

const COLUMNS: Column<Row>[] = [
  {
    label: 'Workspace',
    kind: 'main',
    cell: ({ name }) => (
      <strong>
        <Line text={name} />
      </strong>
    ),
  },
  { label: 'Id', kind: 'text', cell: ({ id }) => <Copyable label="id" text={id} /> },
  { label: 'Actions', kind: 'actions', cell: (row) => <Upkeep {...row} /> },
];

/** An operator sees all, and any other admin their own. */
export function Workspaces(): ReactNode {
  const { workspace } = useSession();
  const isOperator = useMay('operator');
  const all = useGet<WorkspaceList>('/v1/workspaces', {}, { enabled: isOperator });
  const table = (rows: Row[]): ReactNode => (
    <Table label="Workspaces" columns={COLUMNS} keyOf={({ id }) => id} rows={rows} />
  );
  return (
    <div className="card">
      {isOperator ? <Loaded query={all}>{({ data }) => table(data)}</Loaded> : table([workspace])}
    </div>
  );
}

export function CreateWorkspace(): ReactNode {
  const isKey = useSession().caller.type === 'key';
  const create = async (form: FormData): Promise<Outcome> => {
    const body = {
      name: textOf(form, 'name'),
      admin_email: textOf(form, 'admin_email') || undefined,
    };
    const { name, admin } = await post<CreatedWorkspace>('/v1/workspaces', body);
    return admin ? <InvitationLink person={admin} /> : `You are the admin of ${name}.`;
  };
  return (
    <FormAction
      label="Create a workspace"
      kind="primary"
      icon={Plus}
      needs="operator"
      title="Create a workspace"
      submit="Create"
      isShownOnce
      run={create}
    >
      <p>A workspace has its own mail, people and keys, and sees nothing of the others.</p>
      <Field label="Name" name="name" maxLength={100} required />
      <Field
        label="Its admin's address"
        name="admin_email"
        inputMode="email"
        autoCapitalize="off"
        required={isKey}
        hint={isKey ? undefined : 'Leave it empty to be its admin yourself.'}
      />
    </FormAction>
  );
}

function Upkeep({ id, name }: Row): ReactNode {
  if (useSession().workspace.id !== id) return <OpenWorkspace id={id} />;
  return (
    <FormAction
      label="Rename"
      kind="quiet"
      title="Rename the workspace"
      submit="Save"
      run={(form) => patch('/v1/workspace', { name: textOf(form, 'name') }).then(() => 'Saved.')}
    >
      <Field
        label="Name"
        name="name"
        maxLength={100}
        defaultValue={name}
        required
        hint="A command that gives the old name stops working. The id stays."
      />
    </FormAction>
  );
}
