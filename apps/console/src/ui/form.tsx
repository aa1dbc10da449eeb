import { useId, type ComponentProps, type ReactNode, type SyntheticEvent } from 'react';

interface Labelled {
  label: string;
  hint?: ReactNode;
}

type Choices = Record<string, string>;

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
  return text ? new Date(text).toISOString() : undefined;
}

function Frame({
  label,
  hint,
  children,
}: Labelled & {
  children: (ties: { id: string; 'aria-describedby'?: string }) => ReactNode;
}): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-describedby': hint ? `${id}-hint` : undefined })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export function Field({ label, hint, ...input }: Labelled & ComponentProps<'input'>): ReactNode {
  return (
    <Frame label={label} hint={hint}>
      {(ties) => <input autoComplete="off" spellCheck={false} {...ties} {...input} />}
    </Frame>
  );
}

export function TextField({
  label,
  hint,
  ...area
}: Labelled & ComponentProps<'textarea'>): ReactNode {
  return (
    <Frame label={label} hint={hint}>
      {(ties) => <textarea rows={6} {...ties} {...area} />}
    </Frame>
  );
}

type SelectProps = ComponentProps<'select'> & { choices: Choices };

export function Select({ choices, ...select }: SelectProps): ReactNode {
  return (
    <select {...select}>
      {Object.entries(choices).map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}

export function SelectField({ label, hint, ...select }: Labelled & SelectProps): ReactNode {
  return (
    <Frame label={label} hint={hint}>
      {(ties) => <Select {...ties} {...select} />}
    </Frame>
  );
}

export function Check({
  label,
  ...input
}: { label: ReactNode } & ComponentProps<'input'>): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" {...input} />
      <span>{label}</span>
    </label>
  );
}
