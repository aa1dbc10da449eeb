import type { ReactNode } from 'react';
import { SubaccountField } from '../history/subaccount-field';
import { useSession } from '../session/session';
import { Field } from '../ui/fields';
import { textOf } from '../ui/form-data';
import type { Column } from '../ui/table';
import { Line } from '../ui/text';

export const subaccountOf = (form: FormData): string | null =>
  textOf(form, 'subaccount_id') || null;

interface LimitFieldProps {
  given?: string | null;
  onChange: (isLimited: boolean) => void;
}

/** A caller who is limited can give only the same limit. */
export function LimitField({ given, onChange }: LimitFieldProps): ReactNode {
  const own = useSession().caller.subaccount_id;
  if (own !== null) return <Field label="Subaccount" name="subaccount_id" value={own} readOnly />;
  return (
    <SubaccountField
      given={given}
      hint="One customer's subaccount id, to the letter. Leave it empty for all mail."
      onChange={(id) => onChange(id !== '')}
    />
  );
}

export const LIMIT_COLUMN: Column<{ subaccount_id: string | null }> = {
  label: 'Mail of',
  kind: 'fact',
  cell: ({ subaccount_id }) =>
    subaccount_id === null ? (
      <span className="muted">Everyone</span>
    ) : (
      <Line text={subaccount_id} />
    ),
};
