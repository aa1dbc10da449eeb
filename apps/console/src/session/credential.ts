// What this browser is signed in with. It is in localStorage, or for one tab in sessionStorage.
const ITEM = 'mailtrail.key';
/** Why the shared credential stopped working. By it, other tabs tell that from a sign-out. */
const NOTICE = 'mailtrail.key-notice';

/**
 * An API key, or else a person's address and workspace with a space between, which no key has. A
 * person's secret is in a cookie that no script can read.
 */
export type Credential = string;

interface CredentialState {
  credential?: Credential;
  /** A key from a link. It replaces `credential` only once the server has taken it. */
  offered?: string;
  /** Why the last one stopped working, or why a sign-in failed. */
  notice?: string;
}

const listeners = new Set<() => void>();
const stored = (): string | undefined =>
  sessionStorage.getItem(ITEM) ?? localStorage.getItem(ITEM) ?? undefined;

let state: CredentialState = { credential: stored() };

function change(next: CredentialState): void {
  state = next;
  for (const listener of listeners) listener();
}

export const credentialState = (): CredentialState => state;
export const currentCredential = (): Credential | undefined => state.credential;

export const asPerson = (email: string, workspaceId: string): Credential =>
  `${email} ${workspaceId}`;
export const isPerson = (credential: Credential | undefined): boolean =>
  credential?.includes(' ') === true;

export function headersFor(credential: Credential): Record<string, string> {
  const [, workspaceId] = credential.split(' ');
  return workspaceId
    ? { 'Mailtrail-Workspace': workspaceId }
    : { Authorization: `Bearer ${credential}` };
}

export function onCredentialChange(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Not when a credential merely stops working. */
export function onSignOut(listener: () => void): void {
  onCredentialChange(() => {
    if ((state.credential ?? state.offered ?? state.notice) === undefined) listener();
  });
}

export function keepCredential(credential: Credential, { forGood }: { forGood: boolean }): void {
  sessionStorage.removeItem(ITEM);
  (forGood ? localStorage : sessionStorage).setItem(ITEM, credential);
  if (forGood) localStorage.removeItem(NOTICE);
  change({ credential });
}

export function forgetCredential(notice?: string): void {
  const { credential } = state;
  if (notice && localStorage.getItem(ITEM) === credential) localStorage.setItem(NOTICE, notice);
  for (const storage of [sessionStorage, localStorage]) {
    if (storage.getItem(ITEM) === credential) storage.removeItem(ITEM);
  }
  change({ notice });
}

export function declineOffer(): void {
  change({ credential: state.credential });
}

/** Takes `#key=…` out of the address and the tab's history, now and whenever it turns up again. */
export function takeKeyFromLinks(): void {
  const take = (): void => {
    const offered = new URLSearchParams(location.hash.slice(1)).get('key');
    if (offered === null) return;
    history.replaceState(history.state, '', location.pathname + location.search);
    change({ credential: state.credential, offered });
  };
  take();
  addEventListener('popstate', take);
  // Another tab has signed in or out.
  addEventListener('storage', () => {
    if (stored() === state.credential) return;
    change({ credential: stored(), notice: localStorage.getItem(NOTICE) ?? undefined });
  });
}
