import { useState, type ReactNode } from 'react';
import { useMay } from '../session/session';
import { Field } from '../ui/fields';
import { useSettled } from '../ui/use-settled';
import { MAX_SUBACCOUNT } from './subaccount-link';
import { useHasMail } from './use-has-mail';

interface SubaccountFieldProps {
  hint: string;
  given?: string | null;
  onChange?: (id: string) => void;
}

/** Any text is a valid subaccount, so only the mail can show that one is mistyped. */
export function SubaccountField({ hint, given, onChange }: SubaccountFieldProps): ReactNode {
  const [id, setId] = useState(given ?? '');
  const asked = useSettled(id);
  const mayRead = useMay('read');
  const hasMail = useHasMail({ subaccount_id: asked }, { enabled: mayRead && asked !== '' });
  return (
    <Field
      label="Subaccount"
      name="subaccount_id"
      autoCapitalize="off"
      maxLength={MAX_SUBACCOUNT}
      defaultValue={given ?? ''}
      onChange={({ target }) => {
        setId(target.value.trim());
        onChange?.(target.value.trim());
      }}
      hint={
        <>
          {hint}{' '}
          <strong aria-live="polite">
            {asked === id &&
              hasMail === false &&
              'The history has no mail with this id. Unless the customer is new, check its spelling and capital letters.'}
          </strong>
        </>
      }
    />
  );
}
