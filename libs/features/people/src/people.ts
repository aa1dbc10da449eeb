import { Injectable } from '@nestjs/common';
import { AuditTrail } from '@mailtrail/audit';
import {
  Database,
  inWorkspace,
  LOCKS,
  paginate,
  type Conditions,
  type Page,
  type PageRequest,
} from '@mailtrail/database';
import { ConflictError, newId, NotFoundError, uuidOf, type Reach } from '@mailtrail/events';
import { refuseExcess, Workspaces, type Administrator } from '@mailtrail/workspaces';
import { actorOf, asSubject, toPerson, type Person, type PersonRow } from './person';
import { grantOf, leadsWorkspace, type Standing } from './roles';
import { hashToken, newToken } from './tokens';

/** In one workspace, and again in each of its subaccounts. */
export const MAX_PEOPLE = 1000;
export const INVITATION_DAYS = 7;

export interface NewPerson extends Standing {
  email: string;
  name: string;
}

export interface Invited {
  person: Person;
  /** The secret of the link. It is not stored. */
  token: string;
}

/** What admins do to the people of their workspace. Nobody can give or touch more reach than their own. */
@Injectable()
export class People {
  private readonly trail: AuditTrail;

  constructor(private readonly database: Database) {
    this.trail = new AuditTrail(database);
  }

  /** By address. `q` is a part of the address, the name or the subaccount. */
  page(reach: Reach, { q, ...request }: PageRequest & { q?: string }): Promise<Page<Person>> {
    const where = within(reach).and(
      `strpos(lower(concat_ws(E'\\n', email, name, subaccount_id)), lower($?)) > 0`,
      q,
    );
    return paginate(
      this.database,
      { table: 'people', where, orderBy: ['email'], direction: 'ASC', toItem: toPerson },
      request,
    );
  }

  /** In any workspace. */
  async exist(): Promise<boolean> {
    return (await this.database.query('SELECT FROM people LIMIT 1')).length > 0;
  }

  async findByAddress(reach: Reach, email: string): Promise<Person | undefined> {
    const [row] = await this.select(within(reach).and('email = $?', email));
    return row && toPerson(row);
  }

  invite(by: Administrator, { email, name, role, subaccount_id }: NewPerson): Promise<Invited> {
    return this.change(by, async (permit) => {
      permit({ role, subaccount_id });
      const peers = inWorkspace(by.workspaceId).and(
        'subaccount_id IS NOT DISTINCT FROM $?',
        subaccount_id,
      );
      if (by.type !== 'command_line' && (await this.select(peers)).length >= MAX_PEOPLE) {
        const message = `The limit is ${MAX_PEOPLE} people. Remove one first.`;
        throw new ConflictError(message, 'too_many_people');
      }
      const [row] = await this.database.query<PersonRow>(
        `INSERT INTO people (id, workspace_id, email, name, role, subaccount_id)
         VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING RETURNING *`,
        [uuidOf(newId('per')), uuidOf(by.workspaceId), email, name, role, subaccount_id],
      );
      if (row) return this.makeLink(by, row);
      throw new ConflictError('A person with this email address is here already.', 'person_exists');
    });
  }

  /** A new link, which ends the one before. It also serves for a forgotten password. */
  inviteAgain(by: Administrator, id: string): Promise<Invited> {
    return this.changeOne(by, id, (row) => this.makeLink(by, row));
  }

  update(by: Administrator, id: string, changes: Partial<Standing>): Promise<Person> {
    return this.changeOne(by, id, async (row, permit) => {
      const { role = row.role, subaccount_id = row.subaccount_id } = changes;
      if (role === row.role && subaccount_id === row.subaccount_id) return toPerson(row);
      permit({ role, subaccount_id });
      if (subaccount_id !== row.subaccount_id) refuseIfInvitedBySubaccount(row);
      await this.refuseIfLastAdmin(row);
      await this.database.query('UPDATE people SET role = $2, subaccount_id = $3 WHERE id = $1', [
        row.id,
        role,
        subaccount_id,
      ]);
      const before = { role: row.role, subaccount_id: row.subaccount_id };
      const detail = { role, subaccount_id, before };
      await this.trail.record(by, { action: 'person.changed', ...asSubject(row), detail });
      return toPerson({ ...row, role, subaccount_id });
    });
  }

  /** Ends the person's sessions, as far as this workspace goes. */
  signOut(by: Administrator, id: string): Promise<void> {
    return this.changeOne(by, id, async (row) => {
      await this.database.query(
        'UPDATE people SET signed_out_at = clock_timestamp() WHERE id = $1',
        [row.id],
      );
      await this.trail.record(by, { action: 'person.signed_out', ...asSubject(row) });
    });
  }

  remove(by: Administrator, id: string): Promise<void> {
    return this.changeOne(by, id, async (row) => {
      await this.refuseIfLastAdmin(row);
      await this.database.query('DELETE FROM people WHERE id = $1', [row.id]);
      await this.trail.record(by, { action: 'person.removed', ...asSubject(row) });
    });
  }

  /** Makes a person the admin of a workspace that they have just made. Their session opens it. */
  async addFounder(founder: Administrator & { id: string }): Promise<void> {
    const [row] = (await this.database.query(
      `INSERT INTO people (id, workspace_id, email, name, role, password_hash, oidc_subject,
         last_signed_in_at, signed_out_at)
       SELECT $1, $2, email, name, 'admin', password_hash, oidc_subject, now(), signed_out_at
       FROM people WHERE id = $3 RETURNING *`,
      [uuidOf(newId('per')), uuidOf(founder.workspaceId), uuidOf(founder.id)],
    )) as [PersonRow];
    await this.trail.record(actorOf(row), { action: 'person.joined', ...asSubject(row) });
  }

  private async makeLink(by: Administrator, { id }: PersonRow): Promise<Invited> {
    const token = newToken();
    const [row] = (await this.database.query(
      `UPDATE people SET invitation_hash = $2, invitation_used_at = NULL,
         invitation_expires_at = now() + interval '${INVITATION_DAYS} days',
         is_invited_by_subaccount = is_invited_by_subaccount OR $3
       WHERE id = $1 RETURNING *`,
      [id, hashToken(token), by.subaccountId !== undefined],
    )) as [PersonRow];
    const detail = { role: row.role, subaccount_id: row.subaccount_id };
    await this.trail.record(by, { action: 'person.invited', ...asSubject(row), detail });
    return { person: toPerson(row), token };
  }

  /** An admin who has never signed in may be a typing error, and so does not count. */
  private async refuseIfLastAdmin(row: PersonRow): Promise<void> {
    if (!leadsWorkspace(row) || !row.last_signed_in_at) return;
    const others = await this.database.query<Standing>(
      `SELECT role, subaccount_id FROM people
       WHERE workspace_id = $1 AND id <> $2 AND role = 'admin' AND last_signed_in_at IS NOT NULL`,
      [row.workspace_id, row.id],
    );
    if (others.some(leadsWorkspace)) return;
    throw new ConflictError(
      `${row.email} is the last admin of this workspace. Make somebody else an admin first, and have them sign in.`,
      'last_admin',
    );
  }

  private changeOne<T>(
    by: Administrator,
    id: string,
    work: (row: PersonRow, permit: (standing: Standing) => void) => Promise<T>,
  ): Promise<T> {
    return this.change(by, async (permit) => {
      const [row] = await this.select(within(by).and('id = $?', uuidOf(id)));
      if (!row) throw new NotFoundError('person');
      permit(row);
      return work(row, permit);
    });
  }

  /** One at a time in a workspace, so that two admins cannot remove each other. */
  private change<T>(
    by: Administrator,
    work: (permit: (standing: Standing) => void) => Promise<T>,
  ): Promise<T> {
    return this.database.atomically(async () => {
      const { is_default } = await Workspaces.on(this.database).get(by.workspaceId);
      // A unit holds a connection, and so a lock, only once its transaction has an id.
      await this.database.transaction((sql) =>
        sql.query('SELECT pg_advisory_xact_lock($1, hashtext($2)), pg_current_xact_id()', [
          LOCKS.people,
          by.workspaceId,
        ]),
      );
      return work((standing) =>
        refuseExcess(`This ${standing.role}`, grantOf(standing, is_default), by),
      );
    });
  }

  private select({ text, parameters }: Conditions): Promise<PersonRow[]> {
    return this.database.query(`SELECT * FROM people WHERE ${text}`, parameters);
  }
}

/** The customer could sign in as this person, and so would follow them to other customers' mail. */
function refuseIfInvitedBySubaccount(row: PersonRow): void {
  if (!row.is_invited_by_subaccount) return;
  throw new ConflictError(
    `The subaccount "${row.subaccount_id ?? ''}" has made a link for ${row.email}, and so may know their password. To give them other mail, remove them and invite them anew.`,
    'invited_by_subaccount',
  );
}

function within({ workspaceId, subaccountId }: Reach): Conditions {
  return inWorkspace(workspaceId).and('subaccount_id = $?', subaccountId);
}
