import type { Mailbox, MailboxUpdate } from '../../api/types';
import { textOf } from '../../ui/form-data';
import { changedFields } from '../../ui/changed-fields';
import type { Protocol, Server } from './presets';

export type Changes = Pick<MailboxUpdate, 'dailyCap' | 'spare' | Protocol>;

/**
 * What the mailbox form says, less what is as it was when the form was opened. So saving it undoes
 * nothing that somebody else has changed meanwhile.
 */
export function changesIn(form: FormData, opened?: Mailbox): Changes {
  const usage = { dailyCap: Number(textOf(form, 'dailyCap')), spare: form.has('spare') };
  const hasServers = form.has('smtp.host');
  return {
    ...changedFields(opened, usage),
    ...(hasServers && {
      smtp: serverIn(form, 'smtp', opened),
      imap: serverIn(form, 'imap', opened),
    }),
  };
}

function serverIn(form: FormData, side: Protocol, opened?: Mailbox): MailboxUpdate[Protocol] {
  const before = opened?.login === 'password' ? opened[side] : undefined;
  const prefix = form.has('apart') ? `${side}.` : '';
  const address = opened?.address ?? textOf(form, 'address');
  // Spaces at its ends are part of it.
  const password = (form.get(`${prefix}password`) as string) || undefined;
  const ifEmpty =
    before?.user === null ? undefined : prefix === 'smtp.' && !password ? '' : address;
  const changes = changedFields(before, {
    host: textOf(form, `${side}.host`),
    port: Number(textOf(form, `${side}.port`)),
    security: textOf(form, `${side}.security`) as Server['security'],
    user: textOf(form, `${prefix}user`) || ifEmpty,
    password,
  });
  return Object.keys(changes).length > 0 ? changes : undefined;
}
