import type { ReactNode } from 'react';
import type { InvitedPerson } from '../api/types';
import { minute } from '../text/format';
import { Snippet } from '../ui/copy';

export function InvitationLink({ person }: { person: InvitedPerson }): ReactNode {
  // The server may not know the address at which people reach the console.
  const { pathname, hash } = new URL(person.invitation_url);
  const link = `${location.origin}${pathname.slice(pathname.lastIndexOf('/'))}${hash}`;
  return (
    <>
      <p>
        Give this link to <bdi>{person.email}</bdi>. Mailtrail sends no mail about it, and does not
        show it again.
      </p>
      <Snippet label="link" text={link} />
      <p className="muted">
        It works once, until {minute(new Date(person.invitation_expires_at ?? ''))}. Whoever has it
        can sign in as this person.
      </p>
    </>
  );
}
