import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Scope } from '../api/types';
import { Snippet } from '../ui/copy';
import { Empty } from '../ui/states';
import { useMay, useSession } from './session';

export function NeedsScope({ scope, children }: { scope: Scope; children: ReactNode }): ReactNode {
  const { caller, workspace } = useSession();
  if (useMay(scope)) return children;
  const scopes = [...caller.permissions, scope].join(',');
  return (
    <div className="card">
      <Empty icon={Lock} title={`This takes a key with the ${scope} scope`}>
        <p>
          Yours has {caller.permissions.join(', ')}. Make one that has it, and sign in with that.
        </p>
        <Snippet
          label="command"
          text={`mailtrail keys create --workspace ${workspace.id} --scopes ${scopes}`}
        />
      </Empty>
    </div>
  );
}
