import {
  createContext,
  useContext,
  useEffect,
  useId,
  useRef,
  useState,
  type ComponentProps,
  type ReactNode,
  type SyntheticEvent,
} from 'react';
import { faultsOf, FieldFault, type Faults } from './faults';
import { controlsOf, entryFaults, fieldsOf } from './form-controls';
import { Notice } from './notice';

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

interface FormProps {
  /** What it throws is shown beside the field that it is about, or else above the footer. */
  run: (form: FormData, element: HTMLFormElement) => Promise<unknown>;
  className?: string;
  footer: ReactNode;
  children: ReactNode;
}

const NO_FAULTS: Faults = { byField: {}, others: [] };
/** Without one, a browser takes years of six digits. */
const LATEST: Partial<Record<string, string>> = {
  date: '9998-12-31',
  'datetime-local': '9998-12-31T23:59',
};

const FaultsContext = createContext(NO_FAULTS);
const GroupContext = createContext<Ties | undefined>(undefined);

/** A field gets the API's complaints about the parameter whose name it has. */
export function Form({ run, className = 'stack', footer, children }: FormProps): ReactNode {
  const ref = useRef<HTMLFormElement>(null);
  const [faults, setFaults] = useState(NO_FAULTS);
  const [refusals, setRefusals] = useState(0);

  useEffect(() => {
    if (refusals > 0) ref.current?.querySelector<HTMLElement>('[aria-invalid]')?.focus();
  }, [refusals]);

  const refuse = (found: Faults): void => {
    setFaults(found);
    setRefusals((count) => count + 1);
  };
  const submit = (event: SyntheticEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = event.currentTarget;
    const byField = entryFaults(controlsOf(form));
    if (Object.keys(byField).length > 0) {
      refuse({ byField, others: [] });
      return;
    }
    setFaults(NO_FAULTS);
    run(new FormData(form), form).catch((error: unknown) =>
      refuse(faultsOf(error, fieldsOf(form))),
    );
  };
  const forgive = ({ target }: SyntheticEvent): void => {
    const { [(target as HTMLInputElement).name]: mended, ...byField } = faults.byField;
    if (mended) setFaults({ ...faults, byField });
  };

  return (
    <form ref={ref} className={className} noValidate onSubmit={submit} onChange={forgive}>
      <FaultsContext value={faults}>{children}</FaultsContext>
      {faults.others.length > 0 && (
        <Notice tone="bad" role="alert">
          {faults.others.join(' ')}
        </Notice>
      )}
      {footer}
    </form>
  );
}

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
