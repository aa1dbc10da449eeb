import { open } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { InputError, messageOf, type SuppressionReason } from '@mailtrail/events';
import type { Policy } from '@mailtrail/suppressions';
import { RemoteServer } from '../input/remote-server';
import { print, table, warn } from '../output';
import { accessOf, readSettings, type SettingFlags } from '../read-settings';

export interface ListImportFlags extends SettingFlags {
  reason?: SuppressionReason;
  column?: string;
  dryRun?: boolean;
}

export async function importList(path: string, flags: ListImportFlags): Promise<void> {
  const { url, apiKey } = accessOf(readSettings(flags), 'manage');
  const server = await RemoteServer.connect(url, apiKey);

  const report = await server.importSuppressions(await streamOf(path), flags);
  for (const { row, email, message } of report.refusals) warn(`row ${row}, ${email}: ${message}`);
  await print([
    `Read as ${report.format.replaceAll('_', ' ')}.${flags.dryRun ? ' Nothing was added.' : ''}`,
    ...table([
      ...Object.entries(report.reasons).filter(([, count]) => count > 0),
      ['refused', report.refused],
      ['added', report.created],
      ['widened', report.widened],
    ]),
    ...(report.id ? [`To undo it: POST /v1/email/suppressions/imports/${report.id}/undo`] : []),
  ]);
}

const POLICY_WORDS: Record<Policy['scope'], string> = {
  workspace: 'New complaints and unsubscribes hold for the whole workspace.',
  subaccount: 'New complaints and unsubscribes hold only within their subaccount.',
};

export async function policy(
  scope: Policy['scope'] | undefined,
  flags: SettingFlags,
): Promise<void> {
  const { url, apiKey } = accessOf(readSettings(flags), scope ? 'manage' : 'read');
  const server = await RemoteServer.connect(url, apiKey);
  await print([POLICY_WORDS[(await server.suppressionPolicy(scope && { scope })).scope]]);
}

async function streamOf(path: string): Promise<Readable> {
  if (path === '-') return process.stdin;
  const file = await open(path).catch((error: unknown) => {
    throw new InputError(`cannot read ${path}: ${messageOf(error)}`);
  });
  if ((await file.stat()).isDirectory()) throw new InputError(`${path} is a folder; give one file`);
  return file.createReadStream();
}
