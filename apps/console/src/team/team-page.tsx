import type { ReactNode } from 'react';
import { useSession } from '../session/session';
import { Page } from '../ui/page';
import { Segments } from '../ui/segments';
import { TextFilter } from '../ui/text-filter';
import { useUrlState } from '../ui/url-state';
import { CreateKey, Keys } from './keys';
import { InvitePerson, People } from './people';
import { CreateWorkspace, Workspaces } from './workspaces';

const VIEWS = [
  { name: 'people', label: 'People', Add: InvitePerson, List: People },
  { name: 'keys', label: 'Keys', Add: CreateKey, List: Keys },
  { name: 'workspaces', label: 'Workspaces', Add: CreateWorkspace, List: Workspaces },
] as const;

export function TeamPage(): ReactNode {
  const [params, change] = useUrlState();
  const isLimited = useSession().caller.subaccount_id !== null;
  const views = VIEWS.filter(({ name }) => !isLimited || name !== 'workspaces');
  const { name, Add, List } = views.find((view) => view.name === params.get('view')) ?? VIEWS[0];
  const q = params.get('q') ?? '';
  return (
    <Page
      title="Team"
      about="Who can use this workspace: people, each with a role, and programs, each with a key."
      actions={<Add />}
    >
      <div className="row">
        <Segments
          label="View"
          choices={views.map((view) => [view.name, view.label])}
          value={name}
          onChange={(view) => change({ view, q: undefined })}
        />
        {name !== 'workspaces' && (
          <TextFilter
            key={name}
            label={name === 'keys' ? 'Name or subaccount' : 'Address, name or subaccount'}
            value={q}
            onChange={(text) => change({ q: text }, { replace: true })}
          />
        )}
      </div>
      <List q={q} />
    </Page>
  );
}
