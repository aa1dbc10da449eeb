import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { useGet } from '../api/queries';
import type { SessionView } from '../api/types';
import { useSession } from '../session/session';
import { enter } from '../session/ways-in';
import { Button } from '../ui/button';

/** It has no data for a key. */
export function useAccount(): UseQueryResult<SessionView> {
  return useGet<SessionView>('/v1/session', {}, { enabled: useSession().caller.type === 'person' });
}

/** Shown only to a person who is in that workspace. */
export function OpenWorkspace({ id }: { id: string }): ReactNode {
  const account = useAccount().data;
  const navigate = useNavigate();
  const workspace = account?.workspaces.find((each) => each.id === id);
  if (!account || !workspace) return null;
  const open = async (): Promise<void> => {
    await navigate('/');
    enter(account, id);
  };
  return (
    <Button kind="quiet" aria-label={`Open ${workspace.name}`} onClick={() => void open()}>
      Open
    </Button>
  );
}
