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
