// Signing in and out.
import { replace, type LoaderFunctionArgs } from 'react-router';
import { hasStatus } from '../api/failure';
import { AS_NOBODY, call, post } from '../api/request';
import type { OidcPage, SessionView } from '../api/types';
import { FieldFault } from '../ui/faults';
import { toast } from '../ui/toasts';
import {
  asPerson,
  currentCredential,
  forgetCredential,
  isPerson,
  keepCredential,
} from './credential';

const LAST_WORKSPACE = 'mailtrail.workspace';
/** Where the tab was before it left for the provider. */
const WAY_BACK = 'mailtrail.way-back';

export async function checkKey(key: string, signal?: AbortSignal): Promise<true> {
  // A header cannot hold other characters, and fetch would fail as if the server were away.
  if (!/^[!-~]+$/.test(key)) throw new FieldFault('key', 'That is not an API key. Copy it again.');
  await call('POST', '/v1/key/sign-ins', { credential: key, isQuestion: true, signal });
  // The key takes the person's place, who could then not sign out any more.
  if (isPerson(currentCredential())) await endSession();
  return true;
}

/** Opens the workspace that is asked for, or else the one that was used last. */
export function enter({ email, workspaces }: SessionView, wanted?: string): void {
  const ids = workspaces.map(({ id }) => id);
  const liked = wanted ?? localStorage.getItem(LAST_WORKSPACE);
  const id = ids.find((each) => each === liked) ?? ids[0] ?? '';
  localStorage.setItem(LAST_WORKSPACE, id);
  keepCredential(asPerson(email, id), { forGood: true });
}

export async function leaveForProvider(wayBack: string, workspaceId?: string): Promise<void> {
  const redirect_uri = `${location.origin}/sign-in`;
  const { url } = await post<OidcPage>('/v1/sign-in/oidc/begin', { redirect_uri }, AS_NOBODY);
  sessionStorage.setItem(WAY_BACK, wayBack);
  if (workspaceId) localStorage.setItem(LAST_WORKSPACE, workspaceId);
  location.assign(url);
}

/** The loader of the address to which the provider sends the browser back. */
export async function returnFromProvider({ request }: LoaderFunctionArgs): Promise<Response> {
  const query = new URL(request.url).search;
  const wayBack = sessionStorage.getItem(WAY_BACK) ?? '/';
  sessionStorage.removeItem(WAY_BACK);
  try {
    if (query) enter(await post<SessionView>('/v1/sign-in/oidc', { query }, AS_NOBODY));
  } catch (error) {
    (currentCredential() ? toast : forgetCredential)((error as Error).message);
  }
  return replace(wayBack);
}

/** A person stays signed in until the server has ended the session. */
export async function signOut(): Promise<void> {
  if (isPerson(currentCredential())) await endSession();
  forgetCredential();
}

async function endSession(): Promise<void> {
  await call('DELETE', '/v1/session', AS_NOBODY).catch((error: unknown) => {
    if (!hasStatus(error, 401)) throw error;
  });
}
