import type { SyntheticEvent } from 'react';
import { FieldFault } from './faults';

export function onSubmit(
  handle: (form: FormData) => void,
): (event: SyntheticEvent<HTMLFormElement>) => void {
  return (event) => {
    event.preventDefault();
    handle(new FormData(event.currentTarget));
  };
}

export function textOf(form: FormData, name: string): string {
  const value = form.get(name);
  return typeof value === 'string' ? value.trim() : '';
}

/** The value of a `datetime-local` field, which is in the browser's zone. */
export function timeOf(form: FormData, name: string): string | undefined {
  const text = textOf(form, name);
  if (!text) return undefined;
  if (Number.isNaN(Date.parse(text))) throw new FieldFault(name, 'Enter a day and a time.');
  return new Date(text).toISOString();
}
