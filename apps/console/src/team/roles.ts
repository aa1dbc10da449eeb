import type { Person } from '../api/types';

export type Role = Person['role'];

export const ROLES: Record<Role, { label: string; may: string }> = {
  viewer: { label: 'Viewer', may: 'A viewer reads mail history, figures and settings.' },
  support: { label: 'Support', may: 'Support reads, and adds and removes suppressions.' },
  developer: {
    label: 'Developer',
    may: 'A developer also sends mail, and sets up sources, webhooks and labels.',
  },
  admin: {
    label: 'Admin',
    may: 'An admin also manages people and keys, erases addresses, and reads the audit trail.',
  },
};

/** Sources, labels and erasures concern the whole workspace. */
const WITHIN_SUBACCOUNT: Partial<Record<Role, string>> = {
  developer: 'A developer also sends mail, and sets up webhooks.',
  admin: "An admin also manages the subaccount's people and keys, and reads what they have done.",
};

export function powersOf(role: Role, isLimited: boolean): string {
  return (isLimited ? WITHIN_SUBACCOUNT[role] : undefined) ?? ROLES[role].may;
}
