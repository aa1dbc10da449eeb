import type { Database } from '@mailtrail/database';
import { InputError, subaccountIdSchema } from '@mailtrail/events';
import {
  INVITATION_DAYS,
  invitationUrl,
  People,
  personAddressSchema,
  personNameSchema,
  ROLES,
  type Person,
} from '@mailtrail/people';
import { commandLineAdministrator, type Administrator } from '@mailtrail/workspaces';
import { z } from 'zod';
import { allItems } from '../all-items';
import { print, table } from '../output';
import { readValue } from '../read-value';
import { chosenWorkspace, type WorkspaceFlags } from '../server/chosen-workspace';
import { withDatabase } from '../server/with-database';

export interface PersonFlags extends WorkspaceFlags {
  role?: string;
  name?: string;
  /** False for `--no-subaccount`. */
  subaccount?: string | false;
}

export function list(flags: PersonFlags): Promise<void> {
  return withDatabase(flags, async (database) => {
    const by = await administrator(database, flags);
    const people = await allItems((request) => new People(database).page(by, request));
    const rows = people.map((person) => [
      person.email,
      person.role,
      person.subaccount_id ?? '',
      person.status,
      person.last_signed_in_at ?? 'never',
      person.name,
    ]);
    await print(table([['ADDRESS', 'ROLE', 'SUBACCOUNT', 'STATE', 'SIGNED IN', 'NAME'], ...rows]));
  });
}

/** Prints the link alone on standard output. Somebody who is there already gets a new one. */
export function invite(address: string, flags: PersonFlags): Promise<void> {
  const email = readValue('the address', personAddressSchema, address);
  const name = readValue('--name', personNameSchema, flags.name ?? '');
  const { role, subaccount_id } = standingIn(flags);
  return withDatabase(flags, async (database, { settings }) => {
    const [people, by] = [new People(database), await administrator(database, flags)];
    const known = await people.findByAddress(by, email);
    const { person, token } = await database.atomically(async () => {
      if (known) {
        await people.update(by, known.id, { role, subaccount_id });
        return people.inviteAgain(by, known.id);
      }
      if (!role) throw new InputError(`a new person needs a --role, one of ${ROLES.join(', ')}`);
      return people.invite(by, { email, name, role, subaccount_id: subaccount_id ?? null });
    });
    if (known && describe(known) !== describe(person))
      process.stderr.write(`Changed ${describe(known)}, with effect from now.\n`);
    process.stderr.write(
      `Invited ${describe(person)}. The link works once, for ${INVITATION_DAYS} days.\n`,
    );
    const base = settings.publicUrl ?? settings.url ?? `http://127.0.0.1:${settings.port}`;
    await print([invitationUrl(base.replace(/\/+$/, ''), token)]);
  });
}

export function change(address: string, flags: PersonFlags): Promise<void> {
  const standing = standingIn(flags);
  if (standing.role === undefined && standing.subaccount_id === undefined)
    throw new InputError('give --role, --subaccount or --no-subaccount');
  return withPerson(address, flags, async (people, by, { id }) => {
    return `Changed ${describe(await people.update(by, id, standing))}`;
  });
}

export function signOut(address: string, flags: PersonFlags): Promise<void> {
  return withPerson(address, flags, async (people, by, { id, email }) => {
    await people.signOut(by, id);
    return `Signed ${email} out`;
  });
}

export function remove(address: string, flags: PersonFlags): Promise<void> {
  return withPerson(address, flags, async (people, by, { id, email }) => {
    await people.remove(by, id);
    return `Removed ${email}`;
  });
}

function withPerson(
  address: string,
  flags: PersonFlags,
  work: (people: People, by: Administrator, person: Person) => Promise<string>,
): Promise<void> {
  const email = readValue('the address', personAddressSchema, address);
  return withDatabase(flags, async (database) => {
    const [people, by] = [new People(database), await administrator(database, flags)];
    const person = await people.findByAddress(by, email);
    if (!person)
      throw new InputError(`${email} is not in that workspace; see "mailtrail people list"`);
    await print([await work(people, by, person)]);
  });
}

async function administrator(database: Database, flags: PersonFlags): Promise<Administrator> {
  return commandLineAdministrator((await chosenWorkspace(database, flags)).id);
}

function standingIn({ role, subaccount }: PersonFlags): Partial<Person> {
  return {
    role: readValue(
      '--role',
      z.enum(ROLES, `expected one of ${ROLES.join(', ')}`).optional(),
      role,
    ),
    subaccount_id:
      subaccount === false
        ? null
        : readValue('--subaccount', subaccountIdSchema.optional(), subaccount),
  };
}

function describe({ email, role, subaccount_id }: Person): string {
  return `${email} (${role}${subaccount_id === null ? '' : ` of the subaccount ${subaccount_id}`})`;
}
