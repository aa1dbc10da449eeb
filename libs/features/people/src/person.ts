import type { Actor, Subject } from '@mailtrail/audit';
import { addressKey, idOf } from '@mailtrail/events';
import { z } from 'zod';
import { ROLES, type Standing } from './roles';

/** A person's address, in the form in which it is stored and compared. */
export const personAddressSchema = z
  .string()
  .trim()
  .max(254)
  .regex(
    /^[^\s\p{C}@<>,;]+@(?:[^\s\p{C}@<>,;.]+\.)*[^\s\p{C}@<>,;.]+$/u,
    'expected an address such as ann@example.com',
  )
  .transform(addressKey);

export const personNameSchema = z
  .string()
  .trim()
  .max(100)
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'expected printable text');

export const personSchema = z.object({
  id: z.string(),
  email: z.string(),
  name: z.string(),
  role: z.enum(ROLES),
  subaccount_id: z.string().nullable(),
  status: z
    .enum(['invited', 'expired', 'active'])
    .describe('It is `expired` if the invitation ran out before the first sign-in.'),
  has_password: z.boolean(),
  invitation_expires_at: z.iso.datetime().nullable().describe('Of a link that is not yet used.'),
  created_at: z.iso.datetime(),
  last_signed_in_at: z.iso.datetime().nullable(),
});

export type Person = z.output<typeof personSchema>;

/** A person within one workspace. Ids are UUIDs. */
export interface PersonRow extends Standing {
  id: string;
  workspace_id: string;
  email: string;
  name: string;
  password_hash: string | null;
  oidc_subject: string | null;
  invitation_expires_at: string | null;
  invitation_used_at: string | null;
  is_invited_by_subaccount: boolean;
  created_at: string;
  last_signed_in_at: string | null;
}

export function toPerson(row: PersonRow): Person {
  const { email, name, role, subaccount_id, created_at, last_signed_in_at } = row;
  const waiting = hasOpenInvitation(row) ? 'invited' : 'expired';
  return {
    id: idOf('per', row.id),
    email,
    name,
    role,
    subaccount_id,
    status: last_signed_in_at ? 'active' : waiting,
    has_password: row.password_hash !== null,
    invitation_expires_at: row.invitation_used_at ? null : row.invitation_expires_at,
    created_at,
    last_signed_in_at,
  };
}

export function hasOpenInvitation(row: PersonRow): boolean {
  return !row.invitation_used_at && Date.parse(row.invitation_expires_at ?? '') > Date.now();
}

export function actorOf(row: PersonRow): Actor & { id: string } {
  return {
    type: 'person',
    id: idOf('per', row.id),
    name: row.email,
    workspaceId: idOf('ws', row.workspace_id),
    subaccountId: row.subaccount_id ?? undefined,
  };
}

/** The person as the subject of an audit entry. */
export function asSubject({ id, email }: PersonRow): Subject {
  return { subject: email, subject_id: idOf('per', id) };
}
