import { Option, type Command } from 'commander';
import type { LabelFlags, RuleFlags, TrustFlags } from './commands/labels';
import { inWorkspace } from './options';

const repeated = (value: string, others?: string[]): string[] => [...(others ?? []), value];

export function addLabelCommands(root: Command): void {
  const labels = root
    .command('labels')
    .description('list and change how mail from logs is labelled');
  const command = (name: string, isDefault = false): Command =>
    inWorkspace(labels.command(name, { isDefault }));

  command('list', true)
    .description('list the labelling rules in order, and whose headers count')
    .option('--json', 'print JSON, as parse --labels takes it')
    .action(async (flags: LabelFlags) => (await import('./commands/labels')).list(flags));
  withRule(command('add'))
    .description('add a rule, and print its id')
    .action(async (flags: RuleFlags) => (await import('./commands/labels')).add(flags));
  withRule(command('preview'))
    .description('say what a rule would do to recent mail, and save nothing')
    .option('--json', 'print JSON')
    .action(async (flags: RuleFlags) => (await import('./commands/labels')).preview(flags));
  command('remove')
    .description('remove a rule')
    .argument('<id>')
    .action(async (id: string, flags: LabelFlags) =>
      (await import('./commands/labels')).remove(id, flags),
    );
  command('trust')
    .description('say whose headers count, in the place of what was said before')
    .option('--client <address>', 'an IP address or a CIDR range; may be repeated', repeated)
    .option('--login <user>', 'a SASL user; may hold * and be repeated', repeated)
    .option('--local', 'programs on the mail server itself')
    .addOption(new Option('--everybody', 'lift the limit').conflicts(['client', 'login', 'local']))
    .action(async (flags: TrustFlags, trust: Command) => {
      if (!(flags.client ?? flags.login ?? flags.local ?? flags.everybody)) {
        trust.error('error: give --client, --login, --local or --everybody');
      }
      await (await import('./commands/labels')).trust(flags);
    });
}

function withRule(command: Command): Command {
  return command
    .option('--field <field>', 'what it reads: login, sender_domain, host or instance')
    .option('--header <name>', 'or the header that it reads')
    .option('--match <pattern>', 'what that must be, with * for any text (default: *)')
    .option('--gives <label>', 'what it gives: subaccount, category or sending_ip')
    .option('--tag <name>', 'or the tag that it gives')
    .option('--value <text>', 'with $0 for the field, and $1 for its first * (default: $0)')
    .option('--position <number>', 'its place in the order (default: last)');
}
