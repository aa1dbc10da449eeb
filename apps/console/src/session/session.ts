import { createContext, useContext } from 'react';
import { get } from '../api/request';
import type { CallerView, Permission, Workspace } from '../api/types';
import type { Credential } from './credential';

export interface Session {
  caller: CallerView;
  workspace: Workspace;
}

export const SessionContext = createContext<Session | undefined>(undefined);

const listeners = new Set<(session: Session) => void>();

/** Calls back whenever a credential has been checked, before any page is shown for it. */
export function onSessionBegin(listener: (session: Session) => void): void {
  listeners.add(listener);
}

export async function beginSession(credential: Credential, signal: AbortSignal): Promise<Session> {
  const caller = await get<CallerView>('/v1/caller', { credential, signal });
  const workspace = await get<Workspace>('/v1/workspace', { credential, signal });
  for (const listener of listeners) listener({ caller, workspace });
  return { caller, workspace };
}

export function useSession(): Session {
  return useContext(SessionContext) as Session;
}

export function useMay(permission: Permission | undefined): boolean {
  return useRefusal(permission) === undefined;
}

/** Why the caller lacks a permission, as a sentence. */
export function useRefusal(permission: Permission | undefined): string | undefined {
  const caller = useContext(SessionContext)?.caller;
  if (!permission || caller?.permissions.includes(permission)) return undefined;
  if (!caller?.role) return `This takes a key with the ${scopeFor(permission)} scope.`;
  return `This is for ${WHO_MAY[permission]}, and your role is ${caller.role}.`;
}

export const scopeFor = (permission: Permission): string =>
  permission === 'administer' ? 'manage' : permission;

const WHO_MAY: Record<Permission, string> = {
  read: 'everyone',
  suppress: 'support, developers and admins',
  ingest: 'developers and admins',
  send: 'developers and admins',
  manage: 'developers and admins',
  administer: 'admins',
  operator: 'the admins of the first workspace',
};
