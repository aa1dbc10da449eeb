import { FORMAT_NAMES } from '@mailtrail/events';
import { isTimeZone } from '@mailtrail/io';
import { relayHostFault } from '@mailtrail/lifecycle';
import { InvalidArgumentError, Option, type Command } from 'commander';

function checked<T>(parse: (text: string) => T | undefined, expected: string): (text: string) => T {
  return (text) => {
    const value = parse(text);
    if (value === undefined) throw new InvalidArgumentError(`Expected ${expected}.`);
    return value;
  };
}

export function withReadOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--format <name>', 'format of the input (default: detect)').choices(FORMAT_NAMES),
    )
    .option(
      '--timezone <zone>',
      "zone of timestamps that name none (default: this machine's)",
      checked(
        (text) => (isTimeZone(text) ? text : undefined),
        'a zone such as UTC, Europe/Berlin or +02:00',
      ),
    )
    .option(
      '--year <year>',
      "year that the log starts in (default: worked out from the file's date)",
      checked(
        (text) => (/^(?:19[7-9]|2\d\d)\d$/.test(text) ? Number(text) : undefined),
        'a year such as 2026',
      ),
    )
    .option('--include-refused', 'also count recipients refused before a message was queued');
}

export function withRelays(command: Command): Command {
  return command.option(
    '--relay <host>',
    'a server whose taking a mail is no delivery; may hold * and be repeated',
    (host: string, others?: string[]) => {
      const fault = relayHostFault(host);
      if (fault) throw new InvalidArgumentError(`It ${fault}.`);
      return [...(others ?? []), host];
    },
  );
}

export function withBackfill(command: Command): Command {
  return command.option('--backfill', 'the files are old mail: store them, but send no webhook');
}

export function withListenOptions(command: Command): Command {
  return command.option('--host <address>', 'address to listen on (default: 127.0.0.1)').option(
    '--port <number>',
    'port to listen on (default: 4025)',
    checked(
      (text) => (/^\d+$/.test(text) && Number(text) <= 65_535 ? text : undefined),
      'a port from 0 to 65535',
    ),
  );
}

export function inWorkspace(command: Command): Command {
  return withDataDir(command).option('--workspace <id or name>', 'by default, the first');
}

export function withDataDir(command: Command): Command {
  return command.option(
    '--data-dir <folder>',
    'where the embedded database is kept (default: .mailtrail)',
  );
}

export function withQueuedMail(command: Command): Command {
  const meaning = 'for mail that may have been sent since the backup';
  return command.addOption(
    new Option('--queued-mail <action>', meaning).choices(['send', 'cancel']),
  );
}

export function withLetterFilters(command: Command): Command {
  return withDataDir(command)
    .option('--topic <name>', 'only those from this topic')
    .option('--group <name>', 'only those of this consumer group')
    .option('--reason <text>', 'only those whose reason contains this')
    .option(
      '--since <time>',
      'only those that failed at this time or later',
      checked(
        (text) =>
          /^\d{4}-\d\d-\d\d/.test(text) && Date.parse(text) > 0
            ? new Date(text).toISOString()
            : undefined,
        'a time such as 2026-06-10T14:30:00Z',
      ),
    );
}

export function withLimit(command: Command): Command {
  return command.option(
    '--limit <number>',
    'how many at most',
    checked(
      (text) => (/^[1-9]\d{0,4}$|^100000$/.test(text) ? Number(text) : undefined),
      'a number from 1 to 100000',
    ),
    50,
  );
}
