import { createReadStream } from 'node:fs';
import { readReport, splitMbox, type ClassifyReply, type Report } from '@mailtrail/bounces';
import { InputError } from '@mailtrail/events';
import { unpack } from '@mailtrail/io';
import { cannotRead, listFiles, type InputFile } from '../input/list-files';
import { print, warn } from '../output';

/** A mail that cannot be read does not stop the others, and fails the command at the end. */
export async function classifyMail(paths: string[], classify: ClassifyReply): Promise<void> {
  let firstFault: InputError | undefined;
  const refuse = ({ path, isOptional }: InputFile, error: unknown, position = 1): void => {
    const fault = cannotRead(position > 1 ? `mail ${position} of ${path}` : path, error);
    if (isOptional || firstFault) warn(`${fault.message}; skipped`);
    else firstFault = fault;
  };

  // One path at a time, since mail files with numbered names are not a rotated log.
  for (const file of paths.flatMap((path) => listFiles([path]))) {
    let position = 0;
    try {
      const bytes = file.path === '-' ? process.stdin : createReadStream(file.path);
      for await (const mail of splitMbox(unpack(bytes))) {
        position++;
        await readReport(mail, classify).then(
          (report) => print([JSON.stringify(rowOf(file.path, report))]),
          (error: unknown) => refuse(file, error, position),
        );
      }
      if (position === 0) throw new InputError('it is empty');
    } catch (error) {
      refuse(file, error);
    }
  }
  if (firstFault) throw firstFault;
}

function rowOf(file: string, { kind, recipients }: Report): object {
  return {
    file,
    kind,
    recipients: recipients.map(({ address, action, status, verdict }) => ({
      address,
      action,
      status: status ?? null,
      bounce_class: verdict?.bounce_class ?? null,
      bounce_type: verdict?.bounce_type ?? null,
      rule: verdict?.rule ?? null,
    })),
  };
}
