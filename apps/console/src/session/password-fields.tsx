import type { ReactNode } from 'react';
import { FieldFault } from '../ui/faults';
import { Field } from '../ui/fields';

/** As it was typed, with any spaces at its ends. */
export const passwordOf = (form: FormData, name: string): string => form.get(name) as string;

export function newPasswordOf(form: FormData): string {
  const password = passwordOf(form, 'password');
  if (password === passwordOf(form, 'again')) return password;
  throw new FieldFault('again', 'The two passwords differ.');
}

export function NewPasswordFields({ hint = '' }: { hint?: string }): ReactNode {
  const field = { type: 'password', autoComplete: 'new-password', required: true };
  return (
    <>
      <Field
        label="New password"
        name="password"
        hint={`At least 12 characters. ${hint}`}
        {...field}
      />
      <Field label="The same again" name="again" {...field} />
    </>
  );
}
