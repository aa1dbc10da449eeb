import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { patch } from '../../api/request';
import type { Identity } from '../../api/types';
import { path } from '../../api/url';
import { FormAction } from '../../ui/action';
import { Field } from '../../ui/fields';
import { textOf } from '../../ui/form-data';
import { changedFields } from '../../ui/changed-fields';

export function RenameIdentity({ url, identity }: { url: string; identity: Identity }): ReactNode {
  const [opened, setOpened] = useState(identity);
  const navigate = useNavigate();
  const rename = async (before: Identity, form: FormData): Promise<string> => {
    const body = changedFields(before, {
      displayName: textOf(form, 'displayName'),
      handle: textOf(form, 'handle'),
    });
    if (Object.keys(body).length === 0) return 'Nothing was changed.';
    const { handle } = await patch<Identity>(url, body);
    if (handle === before.handle) return 'Renamed.';
    if (location.pathname.startsWith(path`/outreach/${before.handle}`))
      await navigate(path`/outreach/${handle}` + location.search, { replace: true });
    return `Renamed. Programs must now use the handle ${handle}.`;
  };

  return (
    <FormAction
      label="Rename"
      kind="quiet"
      needs="manage"
      title="Rename the identity"
      submit="Rename"
      run={(form) => rename(opened, form)}
      onOpen={() => setOpened(identity)}
    >
      <Field
        label="Display name"
        name="displayName"
        maxLength={256}
        defaultValue={opened.displayName}
        hint="Recipients see it as the sender's name."
      />
      <Field
        label="Handle"
        name="handle"
        inputMode="email"
        autoCapitalize="off"
        defaultValue={opened.handle}
        required
        hint="The old handle stops working at once, so programs and links that use it must change. Conversations, queued mail and mailboxes stay."
      />
    </FormAction>
  );
}
