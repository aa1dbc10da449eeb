import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CallerView, Permission } from '../api/types';
import { Snippet } from '../ui/copy';
import { Empty } from '../ui/states';
import { scopeFor, useRefusal, useSession } from './session';

/** Who can use a part of the console. */
export interface Access {
  permission?: Permission;
  /** It cannot be limited to a subaccount. */
  isOfWholeWorkspace?: boolean;
}

export function hasAccess(caller: CallerView, { permission, isOfWholeWorkspace }: Access): boolean {
  if (isOfWholeWorkspace && caller.subaccount_id !== null) return false;
  return !permission || caller.permissions.includes(permission);
}

export function Needs({ access, children }: { access: Access; children: ReactNode }): ReactNode {
  const { caller } = useSession();
  const refusal = useRefusal(access.permission);
  if (hasAccess(caller, access)) return children;
  return (
    <div className="card">
      <Empty icon={Lock} title={refusal?.slice(0, -1) ?? 'This concerns the whole workspace'}>
        {caller.subaccount_id !== null && (
          <p>
            You are limited to the subaccount <bdi>{caller.subaccount_id}</bdi>.
          </p>
        )}
        {caller.type === 'key' && caller.subaccount_id === null && access.permission && (
          <WiderKey wanted={access.permission} />
        )}
      </Empty>
    </div>
  );
}

function WiderKey({ wanted }: { wanted: Permission }): ReactNode {
  const { caller, workspace } = useSession();
  const own = [...new Set(caller.permissions.map(scopeFor))];
  const scopes = [...own, scopeFor(wanted)].join(',');
  return (
    <>
      <p>Yours has {own.join(', ')}. Make one that has it, and sign in with that.</p>
      <Snippet
        label="command"
        text={`mailtrail keys create --workspace ${workspace.id} --scopes ${scopes}`}
      />
    </>
  );
}
