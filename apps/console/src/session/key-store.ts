// The key that this browser is signed in with. It is in localStorage, or for one tab in sessionStorage.
const ITEM = 'mailtrail.key';

export interface KeyState {
  key?: string;
  /** From a link. It replaces `key` only once the server has taken it. */
  offered?: string;
  /** Why the last key stopped working. */
  notice?: string;
}

const listeners = new Set<() => void>();
const stored = (): string | undefined =>
  sessionStorage.getItem(ITEM) ?? localStorage.getItem(ITEM) ?? undefined;

let state: KeyState = { key: stored() };

function change(next: KeyState): void {
  state = next;
  for (const listener of listeners) listener();
}

export const keyState = (): KeyState => state;
export const currentKey = (): string | undefined => state.key;

export function onKeyChange(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function keepKey(key: string, { forGood }: { forGood: boolean }): void {
  sessionStorage.removeItem(ITEM);
  (forGood ? localStorage : sessionStorage).setItem(ITEM, key);
  change({ key });
}

export function forgetKey(notice?: string): void {
  for (const storage of [sessionStorage, localStorage]) {
    if (storage.getItem(ITEM) === state.key) storage.removeItem(ITEM);
  }
  change({ notice });
}

export function declineOffer(): void {
  change({ key: state.key });
}

/** Takes `#key=…` out of the address and the tab's history, now and whenever it turns up again. */
export function takeKeyFromLinks(): void {
  const take = (): void => {
    const offered = new URLSearchParams(location.hash.slice(1)).get('key');
    if (offered === null) return;
    history.replaceState(history.state, '', location.pathname + location.search);
    change({ key: state.key, offered });
  };
  take();
  addEventListener('popstate', take);
  // Another tab has signed in or out.
  addEventListener('storage', () => {
    if (stored() !== state.key) change({ key: stored() });
  });
}
