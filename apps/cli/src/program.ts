// Each command loads its own code when it runs, so that `parse` starts without Nest or a database.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { SUPPRESSION_REASONS } from '@mailtrail/events';
import { Argument, Command, Option } from 'commander';
import { addAccessCommands } from './access-commands';
import type { AfterRestoreFlags } from './commands/after-restore';
import type { ClassifyFlags } from './commands/classify';
import type { LetterFlags, ListFlags } from './commands/dead-letters';
import type { GapFlags } from './commands/gaps';
import type { ImportFlags } from './commands/import';
import type { ParseFlags } from './commands/parse';
import type { RebuildFlags } from './commands/rebuild';
import type { RestoreFlags } from './commands/restore';
import type { ListImportFlags } from './commands/suppressions';
import type { ServiceName } from './server/services';
import type { UpFlags } from './commands/up';
import { addLabelCommands } from './label-commands';
import {
  withBackfill,
  withDataDir,
  withLetterFilters,
  withLimit,
  withListenOptions,
  withQueuedMail,
  withReadOptions,
  withRelays,
} from './options';
import type { SettingFlags } from './read-settings';

const SERVICE_NAMES: ServiceName[] = [
  'ingest',
  'projector',
  'suppression',
  'webhooks',
  'sender',
  'outreach',
  'api',
];

export function program(): Command {
  const manifest = readFileSync(path.join(__dirname, '../../../../package.json'), 'utf8');
  const root = new Command('mailtrail')
    .description('Tells what happened to each recipient of each message.')
    .version((JSON.parse(manifest) as { version: string }).version)
    .configureOutput({ outputError: (text, write) => write(`${text.trim().replace('\n', ' ')}\n`) })
    .exitOverride();

  withBackfill(withReadOptions(withDataDir(withListenOptions(root.command('up')))))
    .description('run every service in one process')
    .argument('[files...]', 'logs and bounce mail to import once it is running')
    .action(async (files: string[], flags: UpFlags, command: Command) => {
      if (flags.backfill && files.length === 0)
        command.error('error: --backfill needs files to import');
      await (await import('./commands/up')).up(files, flags);
    });

  withListenOptions(root.command('serve'))
    .description('run one service of a cluster')
    .addArgument(new Argument('<service>').choices(SERVICE_NAMES))
    .action(async (name: ServiceName, flags: SettingFlags) =>
      (await import('./commands/serve')).serve(name, flags),
    );

  withBackfill(withReadOptions(root.command('import')))
    .description(
      'send logs and bounce mail to a running server, and wait until they can be queried',
    )
    .argument('<files...>', 'files, folders, or - for standard input')
    .option('--url <url>', 'the server (default: http://127.0.0.1:4025)')
    .addOption(
      new Option('--follow', 'keep sending what is added, across rotation and restarts').conflicts(
        'year',
      ),
    )
    .option('--state-file <file>', 'where --follow keeps its place (default: in ~/.local/state)')
    .action(async (files: string[], flags: ImportFlags, command: Command) => {
      if (flags.follow && flags.backfill) {
        command.error(
          'error: with --backfill, --follow would send no webhook for new mail either; run --backfill first, and then --follow',
        );
      }
      if (flags.follow && files.length > 1 && files.includes('-')) {
        command.error('error: --follow takes either files or standard input');
      }
      await (await import('./commands/import')).importLogs(files, flags);
    });

  withRelays(withReadOptions(root.command('parse')))
    .description('read logs and bounce mail with no server or database')
    .argument('<files...>', 'files, folders, or - for standard input')
    .addOption(
      new Option('--output <kind>', 'a table for people, or JSON lines')
        .choices(['summary', 'recipients', 'events'])
        .default('summary'),
    )
    .option('--labels <file>', 'labelling rules, as "labels list --json" prints them')
    .action(async (files: string[], flags: ParseFlags) =>
      (await import('./commands/parse')).parse(files, flags),
    );

  root
    .command('classify')
    .description('say why mail failed, from SMTP replies on standard input, one to a line')
    .option('--mail <files...>', 'read bounce and complaint mail instead: files, mboxes or folders')
    .action(async (flags: ClassifyFlags) => (await import('./commands/classify')).classify(flags));

  const suppressions = root
    .command('suppressions')
    .description('work on the suppression list of a running server');
  suppressions
    .command('policy')
    .description('show or choose whose mail a new complaint or unsubscribe stops')
    .addArgument(new Argument('[scope]').choices(['workspace', 'subaccount']))
    .option('--url <url>', 'the server (default: http://127.0.0.1:4025)')
    .action(async (scope: 'workspace' | 'subaccount' | undefined, flags: SettingFlags) =>
      (await import('./commands/suppressions')).policy(scope, flags),
    );
  suppressions
    .command('import')
    .description("add the addresses of a CSV file, or of a provider's export or API JSON")
    .argument('<file>', 'a file, or - for standard input')
    .addOption(
      new Option('--reason <reason>', 'for rows that state none').choices(SUPPRESSION_REASONS),
    )
    .option('--column <column>', 'the column of addresses, by its title or number')
    .option('--dry-run', 'say how the file is read, and add nothing')
    .option('--url <url>', 'the server (default: http://127.0.0.1:4025)')
    .action(async (file: string, flags: ListImportFlags) =>
      (await import('./commands/suppressions')).importList(file, flags),
    );

  addAccessCommands(root);

  addLabelCommands(root);

  const letters = root
    .command('dead-letters')
    .description('list and replay the records that could not be handled');
  withLimit(withLetterFilters(letters.command('list', { isDefault: true })))
    .description('list the dead letters that have not been replayed, newest first')
    .option('--replayed', 'list those that have been')
    .option('--json', 'print JSON lines')
    .action(async (flags: ListFlags) => (await import('./commands/dead-letters')).list(flags));
  withDataDir(letters.command('show'))
    .description('print a dead letter as JSON, with its whole record')
    .argument('<id>')
    .action(async (id: string, flags: SettingFlags) =>
      (await import('./commands/dead-letters')).show(id, flags),
    );
  withLetterFilters(letters.command('replay'))
    .description('give dead letters to their consumer groups again')
    .argument('[ids...]')
    .option('--all', 'all that match the other flags')
    .action(async (ids: string[], flags: LetterFlags & { all?: true }, command: Command) => {
      if (ids.length > 0 === Boolean(flags.all)) command.error('error: give either ids or --all');
      await (await import('./commands/dead-letters')).replay(ids, flags);
    });

  const gaps = root
    .command('gaps')
    .description('list and acknowledge the records that Kafka lost before they were read');
  withLimit(withDataDir(gaps.command('list', { isDefault: true })))
    .description('list the gaps that have not been acknowledged, newest first')
    .option('--acknowledged', 'list those that have been')
    .option('--json', 'print JSON lines')
    .action(async (flags: GapFlags) => (await import('./commands/gaps')).list(flags));
  withDataDir(gaps.command('acknowledge'))
    .description('acknowledge gaps, which ends their alert')
    .argument('[ids...]')
    .option('--all', 'all of them')
    .action(async (ids: string[], flags: SettingFlags & { all?: true }, command: Command) => {
      if (ids.length > 0 === Boolean(flags.all)) command.error('error: give either ids or --all');
      await (await import('./commands/gaps')).acknowledge(ids, flags);
    });

  withDataDir(root.command('migrate'))
    .description('bring the database schema up to date')
    .action(async (flags: SettingFlags) =>
      (await import('./commands/migrate')).migrateDatabase(flags),
    );

  withDataDir(root.command('backup'))
    .description('copy the data folder into one file, also while the server runs')
    .argument('<file>', 'a file, a folder to put it in, or - for standard output')
    .action(async (file: string, flags: SettingFlags) =>
      (await import('./commands/backup')).backup(file, flags),
    );

  withQueuedMail(withDataDir(root.command('restore')))
    .description('fill a data folder from a backup')
    .argument('<file>', 'a file, or - for standard input')
    .option('--replace', 'set aside the database that the folder has')
    .addOption(
      new Option(
        '--no-migrate',
        'leave its schema as it is, to go back to an earlier version',
      ).conflicts('queuedMail'),
    )
    .action(async (file: string, flags: RestoreFlags) =>
      (await import('./commands/restore')).restore(file, flags),
    );

  withQueuedMail(withDataDir(root.command('after-restore')))
    .description('tell a database that it was restored by other means, before the services start')
    .action(async (flags: AfterRestoreFlags) =>
      (await import('./commands/after-restore')).afterRestore(flags),
    );

  withDataDir(root.command('rebuild'))
    .description('compute statuses, search keywords and statistics again from the stored events')
    .option('--workspace <id or name>', 'only this workspace')
    .action(async (flags: RebuildFlags) =>
      (await import('./commands/rebuild')).rebuildReadModels(flags),
    );

  root
    .command('erase')
    .description(
      'erase an address from the history of a running server, but not from the suppression list',
    )
    .argument('<address>')
    .option('--url <url>', 'the server (default: http://127.0.0.1:4025)')
    .action(async (address: string, flags: SettingFlags) =>
      (await import('./commands/erase')).erase(address, flags),
    );

  return root;
}
