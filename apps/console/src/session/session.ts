import { createContext, useContext } from 'react';
import { get } from '../api/request';
import type { CallerView, Permission, Workspace } from '../api/types';
import { FieldFault } from '../ui/faults';

interface Session {
  caller: CallerView;
  workspace: Workspace;
}

export const SessionContext = createContext<Session | undefined>(undefined);

const listeners = new Set<(session: Session) => void>();

/** Calls back whenever a key has been checked, before any page is shown for it. */
export function onSessionBegin(listener: (session: Session) => void): void {
  listeners.add(listener);
}

export async function beginSession(secret: string, signal: AbortSignal): Promise<Session> {
  const session = await openSession(secret, signal);
  for (const listener of listeners) listener(session);
  return session;
}

export async function openSession(secret: string, signal?: AbortSignal): Promise<Session> {
  // A header cannot hold other characters, and fetch would fail as if the server were away.
  if (!/^[!-~]+$/.test(secret))
    throw new FieldFault('key', 'That is not an API key. Copy it again.');
  const caller = await get<CallerView>('/v1/caller', { key: secret, signal });
  return { caller, workspace: await get<Workspace>('/v1/workspace', { key: secret, signal }) };
}

export function useSession(): Session {
  return useContext(SessionContext) as Session;
}

export function useMay(permission: Permission | undefined): boolean {
  const session = useContext(SessionContext);
  return permission === undefined || session?.caller.permissions.includes(permission) === true;
}
