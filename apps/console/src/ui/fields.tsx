import { createContext, useContext, useId, type ComponentProps, type ReactNode } from 'react';
import { FaultsContext } from './form';

interface Labelled {
  label: string;
  hint?: ReactNode;
}

type Choices = Record<string, string>;

interface Ties {
  'data-label': string;
  'aria-invalid'?: true;
  'aria-describedby'?: string;
}

/** Without one, a browser takes years of six digits. */
const LATEST: Partial<Record<string, string>> = {
  date: '9998-12-31',
  'datetime-local': '9998-12-31T23:59',
};

const GroupContext = createContext<Ties | undefined>(undefined);

/** A field's fault and hint, and the attributes that tie its control to them. */
function useNotes({ label, hint, name }: Labelled & { name?: string }): [Ties, ReactNode] {
  const id = useId();
  const fault = useContext(FaultsContext).byField[name ?? ''];
  const ids = [fault && `${id}-fault`, hint && `${id}-hint`].filter(
    (each) => typeof each === 'string',
  );
  return [
    {
      'data-label': label,
      'aria-invalid': fault ? true : undefined,
      'aria-describedby': ids.join(' ') || undefined,
    },
    <>
      {fault && (
        <small id={`${id}-fault`} className="fault" role="alert">
          {fault}
        </small>
      )}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </>,
  ];
}

function Frame({
  children,
  ...field
}: Labelled & { name?: string; children: (ties: Ties & { id: string }) => ReactNode }): ReactNode {
  const id = useId();
  const [ties, notes] = useNotes(field);
  return (
    <div className="field">
      <label htmlFor={id}>{field.label}</label>
      {children({ id, ...ties })}
      {notes}
    </div>
  );
}

export function Field({ label, hint, ...input }: Labelled & ComponentProps<'input'>): ReactNode {
  return (
    <Frame label={label} hint={hint} name={input.name}>
      {(ties) => (
        <input
          autoComplete="off"
          spellCheck={false}
          max={LATEST[input.type ?? '']}
          {...ties}
          {...input}
        />
      )}
    </Frame>
  );
}

export function TextField({
  label,
  hint,
  ...area
}: Labelled & ComponentProps<'textarea'>): ReactNode {
  return (
    <Frame label={label} hint={hint} name={area.name}>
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
    <Frame label={label} hint={hint} name={select.name}>
      {(ties) => <Select {...ties} {...select} />}
    </Frame>
  );
}

/** Checkboxes that share a name, and so a fault. */
export function CheckGroup({
  children,
  ...group
}: Labelled & { name: string; children: ReactNode }): ReactNode {
  const [ties, notes] = useNotes(group);
  return (
    <fieldset>
      <legend>{group.label}</legend>
      <GroupContext value={ties}>{children}</GroupContext>
      {notes}
    </fieldset>
  );
}

export function Check({
  label,
  ...input
}: { label: ReactNode } & ComponentProps<'input'>): ReactNode {
  const group = useContext(GroupContext);
  const [ties, notes] = useNotes({
    label: typeof label === 'string' ? label : '',
    name: input.name,
  });
  return (
    <>
      <label className="check">
        <input type="checkbox" {...(group ?? ties)} {...input} />
        <span>{label}</span>
      </label>
      {!group && notes}
    </>
  );
}
