import { Ban, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../api/request';
import type { Suppression } from '../api/types';
import { SubaccountField } from '../history/subaccount-field';
import { useSession } from '../session/session';
import { FormAction } from '../ui/action';
import { Field, SelectField } from '../ui/fields';
import { textOf, timeOf } from '../ui/form-data';
import { NoteField } from './note-field';
import { BLOCKS } from './reasons';

async function add(form: FormData): Promise<string> {
  const body = {
    email: textOf(form, 'email'),
    applies_to: textOf(form, 'applies_to'),
    expires_at: timeOf(form, 'expires_at'),
    subaccount_id: textOf(form, 'subaccount_id') || undefined,
    note: textOf(form, 'note') || undefined,
  };
  const response = await call('POST', '/v1/email/suppressions', { body });
  const { email } = (await response.json()) as Suppression;
  return response.status === 201
    ? `Suppressed ${email}.`
    : `${email} was on the list already, and is unchanged. To change its record, remove it first.`;
}

/** On an address's page, it starts with that address. */
export function AddSuppression({ address }: { address?: string }): ReactNode {
  const { subaccount_id } = useSession().caller;
  return (
    <FormAction
      label={address ? 'Suppress' : 'Add'}
      kind={address ? undefined : 'primary'}
      icon={address ? Ban : Plus}
      needs="suppress"
      title="Suppress an address"
      submit="Suppress"
      run={add}
    >
      <Field
        label="Address"
        name="email"
        defaultValue={address}
        required
        autoCapitalize="off"
        hint="Or a whole domain, as @example.com."
      />
      <div className="pair">
        <SelectField label="Blocks" name="applies_to" choices={BLOCKS} />
        <Field
          label="Until"
          name="expires_at"
          type="datetime-local"
          hint="Leave it empty for no end."
        />
      </div>
      {subaccount_id === null && (
        <SubaccountField hint="To block only one customer's mail. Leave it empty to block everyone's." />
      )}
      <NoteField />
    </FormAction>
  );
}
