// A sign-in at a provider leaves the console, and comes back to it in the same tab.
import { post } from '../../api/request';
import type { SignIn } from '../../api/types';
import { onSignOut } from '../../session/credential';

/** A tab is at one provider at a time, so each sign-in takes the last one's place. */
const ITEM = 'mailtrail.sign-in';

interface Begun {
  state: string;
  identityUrl: string;
  /** The form's other changes were saved before the console was left. */
  hasSavedRest: boolean;
}

export function redirectUri(): string {
  return `${location.origin}/outreach/connected`;
}

/**
 * `url` is that of the identity's mailboxes, or of the one to connect again. `saveRest` is called
 * only once the sign-in can go ahead.
 */
export async function beginSignIn(
  identityUrl: string,
  url: string,
  body: object,
  saveRest?: () => Promise<unknown>,
): Promise<string> {
  const signIn = await post<SignIn>(`${url}/sign-ins`, { ...body, redirectUri: redirectUri() });
  await saveRest?.();
  const begun: Begun = { state: signIn.state, identityUrl, hasSavedRest: saveRest !== undefined };
  sessionStorage.setItem(ITEM, JSON.stringify(begun));
  // A form asks before the page is left until its request is over.
  setTimeout(() => location.assign(signIn.url));
  return 'Opening the sign-in page…';
}

/** Only one that this tab began, so that nobody else's link can complete one. */
export function signInWith(state: string): Begun | undefined {
  const begun = JSON.parse(sessionStorage.getItem(ITEM) ?? 'null') as Begun | null;
  return begun?.state === state ? begun : undefined;
}

export function forgetSignIn(): void {
  sessionStorage.removeItem(ITEM);
}

onSignOut(forgetSignIn);
