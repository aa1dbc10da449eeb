import { Injectable } from '@nestjs/common';
import {
  Database,
  deleteBatch,
  inWorkspace,
  paginate,
  scrub,
  type Page,
  type PageRequest,
} from '@mailtrail/database';
import {
  idOf,
  newId,
  storableText,
  uuidOf,
  type ErasureBatch,
  type Reach,
} from '@mailtrail/events';
import type { AuditAction } from './actions';
import { MAX_NOTE_LENGTH, type Actor, type AuditEntry, type Deed } from './entry';

const MAX_TEXT_LENGTH = 2000;

export interface AuditFilter {
  actions?: readonly AuditAction[];
  /** Whole, in any letter case. */
  subjects?: string[];
  /** An actor's id or name, whole. */
  actor?: string;
  /** A part of the actor, the subject or the note. */
  q?: string;
  after?: string;
  before?: string;
}

/** Who changed or exported what, and who signed in. Only retention and erasure touch an entry again. */
@Injectable()
export class AuditTrail {
  constructor(private readonly database: Database) {}

  /** Call it within `Database.atomically`, so that the entry and its change commit together. */
  async record(actor: Actor, { action, subject, subject_id, note, detail }: Deed): Promise<void> {
    await this.database.query(
      `INSERT INTO audit_entries (id, workspace_id, actor_type, actor_id, actor, subaccount_id,
         action, subject, subject_id, note, detail)
       VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)`,
      [
        uuidOf(newId('aud')),
        uuidOf(actor.workspaceId),
        actor.type,
        actor.id,
        actor.name,
        actor.subaccountId,
        action,
        storableText(subject, MAX_TEXT_LENGTH),
        subject_id,
        note ? storableText(note, MAX_NOTE_LENGTH) : undefined,
        detail && JSON.stringify(detail, storable),
      ],
    );
  }

  /** Newest first. A subaccount gets what its own people and keys have done. */
  page(
    { workspaceId, subaccountId }: Reach,
    { actions, subjects, actor, q, after, before }: AuditFilter,
    request: PageRequest,
  ): Promise<Page<AuditEntry>> {
    const where = inWorkspace(workspaceId)
      .and('subaccount_id = $?', subaccountId)
      .and('action = ANY ($?)', actions)
      .and('md5(lower(subject)) = ANY (ARRAY(SELECT md5(lower(unnest($?::text[])))))', subjects)
      .and('lower($?) IN (actor_id, lower(actor))', actor)
      .and(`strpos(lower(concat_ws(E'\\n', actor, subject, subject_id, note)), lower($?)) > 0`, q)
      .and('at >= $?', after)
      .and('at < $?', before);
    return paginate(
      this.database,
      { table: 'audit_entries', where, orderBy: ['at', 'id'], direction: 'DESC', toItem: toEntry },
      request,
    );
  }

  /** Answers true if there may be more. */
  expire(retention: number): Promise<boolean> {
    return deleteBatch(this.database, {
      table: 'audit_entries',
      where: `at < now() - $1 * interval '1 millisecond'`,
      parameters: [retention],
      limit: 10_000,
    });
  }
}

/** The entries stay, so that the trail still shows who did what, though not to whom. */
export function eraseFromAudit(database: Database, batch: ErasureBatch): Promise<void> {
  return scrub<AuditEntry>(database, batch, {
    table: 'audit_entries',
    key: ['id'],
    columns: ['actor', 'subject', 'subject_id', 'note', 'detail'],
    revise: (row, address) => {
      // A suppression stays, so its id would lead back to the address.
      const isOfRecord = row.subject_id?.startsWith('sup_') && address.isIn(row.subject);
      return address.redact(isOfRecord ? { ...row, subject_id: null } : row);
    },
  });
}

function storable(_name: string, value: unknown): unknown {
  return typeof value === 'string' ? storableText(value, MAX_TEXT_LENGTH) : value;
}

function toEntry(row: Omit<AuditEntry, 'detail'> & Partial<AuditEntry>): AuditEntry {
  const { at, actor, actor_type, actor_id, action, subject, subject_id, note } = row;
  const [id, detail] = [idOf('aud', row.id), row.detail ?? {}];
  return { id, at, actor, actor_type, actor_id, action, subject, subject_id, note, detail };
}
