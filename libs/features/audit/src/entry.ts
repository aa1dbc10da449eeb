import { userInfo } from 'node:os';
import { z } from 'zod';
import { AUDIT_ACTIONS, type AuditAction } from './actions';

export const MAX_NOTE_LENGTH = 1000;

/** Why somebody did something, in their own words. */
export const noteSchema = z.string().trim().max(MAX_NOTE_LENGTH);

const ACTOR_TYPES = ['person', 'key', 'command_line'] as const;

/** Who did something, and in which workspace. */
export interface Actor {
  workspaceId: string;
  type: (typeof ACTOR_TYPES)[number];
  id?: string;
  name: string;
  /** The subaccount that the actor is limited to. */
  subaccountId?: string;
}

export interface Subject {
  /** What people call the thing, which stays readable once it is gone. */
  subject: string;
  subject_id?: string;
}

/** What was done. It never holds a secret. */
export interface Deed extends Subject {
  action: AuditAction;
  note?: string;
  detail?: object;
}

export const auditEntrySchema = z.object({
  id: z.string(),
  at: z.iso.datetime(),
  actor: z.string().describe("A person's address, a key's name, or the user of the command line."),
  actor_type: z.enum(ACTOR_TYPES),
  actor_id: z.string().nullable(),
  action: z.enum(AUDIT_ACTIONS),
  subject: z.string().describe('The address or the name of what was acted on.'),
  subject_id: z.string().nullable(),
  note: z.string().nullable(),
  detail: z.record(z.string(), z.unknown()).describe('What was set, or what was asked for.'),
});

export type AuditEntry = z.output<typeof auditEntrySchema>;

/** The actor of a command that changes the database directly. */
export function commandLine(workspaceId: string): Actor {
  return { workspaceId, type: 'command_line', name: systemUser() };
}

function systemUser(): string {
  try {
    return process.env.SUDO_USER ?? userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return `user ${process.getuid?.() ?? ''}`;
  }
}
