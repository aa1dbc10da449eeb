import { newId } from '@mailtrail/events';
import { ApiClient, type Answer } from '@mailtrail/testing';

export const PASSWORD = 'four plain words here';

export const colleague = (): string => `${newId('per').slice(-10)}@staff.example`;

export const tokenIn = ({ invitation_url }: { invitation_url: string }): string =>
  invitation_url.replace(/.*#invitation=/, '');

/** Calls the API as the console does for a person: with cookies, and a header that names a workspace. */
export class PersonClient extends ApiClient {
  readonly cookies = new Map<string, string>();
  workspaceId?: string;

  constructor(url: string) {
    super(url, '');
  }

  protected override credentials(): Record<string, string> {
    const cookie = Array.from(this.cookies, (pair) => pair.join('=')).join('; ');
    return { cookie, ...(this.workspaceId && { 'mailtrail-workspace': this.workspaceId }) };
  }

  override async call(...request: Parameters<ApiClient['call']>): Promise<Answer> {
    const answer = await super.call(...request);
    for (const cookie of answer.headers.getSetCookie()) {
      const [name = '', value] = cookie.split(/[=;]/);
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    // A sign-in opens the person's newest workspace.
    const { workspaces } = answer.body as { workspaces?: { id: string }[] };
    this.workspaceId ??= workspaces?.at(-1)?.id;
    return answer;
  }
}

interface Invitation {
  role: string;
  email?: string;
  subaccount_id?: string;
  password?: string;
}

/** Invites somebody, and accepts for them. */
export async function join(
  admin: ApiClient,
  { email = colleague(), password = PASSWORD, ...standing }: Invitation,
): Promise<PersonClient & { id: string; email: string }> {
  const invited = (await admin.ok('POST', '/v1/people', { email, ...standing })) as {
    id: string;
    invitation_url: string;
  };
  const person = new PersonClient(admin.url);
  await person.ok('POST', '/v1/sign-in/invitation', { token: tokenIn(invited), password });
  return Object.assign(person, { id: invited.id, email });
}
