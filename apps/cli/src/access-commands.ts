// The commands that say who may do what, and who has done what.
import type { Command } from 'commander';
import type { AuditFlags } from './commands/audit';
import type { KeyFlags } from './commands/keys';
import type { PersonFlags } from './commands/people';
import { inWorkspace, withDataDir, withLimit } from './options';
import type { SettingFlags } from './read-settings';

export function addAccessCommands(root: Command): void {
  addWorkspaces(root.command('workspaces').description('list and create workspaces'));
  addKeys(root.command('keys').description('list, create and revoke API keys'));
  addPeople(root.command('people').description('invite, list, change and remove people'));

  withLimit(inWorkspace(root.command('audit')))
    .description('list changes, exports and sign-ins, newest first')
    .option('--action <action>', 'such as key.created, or key for all of that kind')
    .option('--actor <name or id>', 'only what they did')
    .option('--subject <subject>', 'only what was done to it, such as to an address')
    .option('--json', 'print JSON lines')
    .action(async (flags: AuditFlags) => (await import('./commands/audit')).list(flags));
}

function addWorkspaces(workspaces: Command): void {
  withDataDir(workspaces.command('list', { isDefault: true }))
    .description('list the workspaces')
    .action(async (flags: SettingFlags) => (await import('./commands/workspaces')).list(flags));
  withDataDir(workspaces.command('create'))
    .description('create a workspace, and print its id')
    .argument('<name>')
    .action(async (name: string, flags: SettingFlags) =>
      (await import('./commands/workspaces')).create(name, flags),
    );
}

function addKeys(keys: Command): void {
  withDataDir(keys.command('list', { isDefault: true }))
    .description('list the keys')
    .option('--workspace <id or name>', 'only those of this workspace')
    .action(async (flags: KeyFlags) => (await import('./commands/keys')).list(flags));
  inWorkspace(keys.command('create'))
    .description('create a key, and print it this once')
    .option('--name <text>', 'what it is for')
    .option(
      '--scopes <list>',
      'of read, ingest, send, suppress, manage and operator (default: all but operator)',
    )
    .option('--subaccount <id>', "limit it to one customer's mail")
    .action(async (flags: KeyFlags) => (await import('./commands/keys')).create(flags));
  withDataDir(keys.command('revoke'))
    .description('revoke a key')
    .argument('<id>')
    .action(async (id: string, flags: KeyFlags) =>
      (await import('./commands/keys')).revoke(id, flags),
    );
}

function addPeople(people: Command): void {
  const code = (): Promise<typeof import('./commands/people')> => import('./commands/people');
  const about = (name: string, description: string): Command =>
    inWorkspace(people.command(name)).description(description).argument('<address>');
  const withStanding = (command: Command): Command =>
    command
      .option('--role <role>', 'viewer, support, developer or admin')
      .option('--subaccount <id>', "limit them to one customer's mail")
      .option('--no-subaccount', 'lift that limit');

  inWorkspace(people.command('list', { isDefault: true }))
    .description('list the people of a workspace')
    .action(async (flags: PersonFlags) => (await code()).list(flags));
  withStanding(about('invite', 'print a link with which a new or known person sets a password'))
    .option('--name <text>', "a new person's name")
    .action(async (address: string, flags: PersonFlags) => (await code()).invite(address, flags));
  withStanding(about('change', "change a person's role or subaccount")).action(
    async (address: string, flags: PersonFlags) => (await code()).change(address, flags),
  );
  about('sign-out', "end a person's sessions").action(async (address: string, flags: PersonFlags) =>
    (await code()).signOut(address, flags),
  );
  about('remove', 'remove a person from a workspace').action(
    async (address: string, flags: PersonFlags) => (await code()).remove(address, flags),
  );
}
