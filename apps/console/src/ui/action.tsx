import { useMutation, type UseMutationResult } from '@tanstack/react-query';
import { useEffect, useRef, useState, type ReactElement, type ReactNode } from 'react';
import { readAgain } from '../api/queries';
import { useSession } from '../session/session';
import { askBeforeLeaving } from './ask-before-leaving';
import { Button, type ButtonProps } from './button';
import { Dialog } from './dialog';
import { describeFaults } from './faults';
import { Form } from './form';
import { fieldsOf, typedIn } from './form-controls';
import { Notice } from './notice';
import { showResult } from './results';
import { Words } from './text';
import { toast } from './toasts';
import { UnsavedGuard, useUnsaved } from './unsaved';
import { useIsSlow } from './use-is-slow';
import { useVanishing } from './use-vanishing';

/** A sentence is shown in passing, and an element stays in the dialog until that is closed. */
export type Outcome = string | ReactElement | undefined;

type Trigger = Pick<ButtonProps, 'kind' | 'icon' | 'needs' | 'aria-label'> & { label: string };

interface FormProps {
  title: string;
  submit: string;
  isDangerous?: boolean;
  /** The outcome holds what cannot be had again, such as a secret. It stays across pages. */
  isShownOnce?: boolean;
  /** It only chooses what the page shows, so all that has been read stays good. */
  isOfView?: boolean;
  run: (form: FormData) => Outcome | Promise<Outcome>;
  children: ReactNode;
}

/** How far a dialog's form has got. */
type Try = 'none' | 'running' | { fault: string } | { outcome: ReactElement };

/** Makes a change, and then reads again whatever is on the page. */
export function useChange<Input, Result>(
  run: (input: Input) => Result | Promise<Result>,
  { isOfView = false } = {},
): UseMutationResult<Result, Error, Input> {
  // A double click can be over before the button has been drawn as busy.
  const running = useRef<Promise<Result>>(undefined);
  return useMutation({
    mutationFn: (input: Input) =>
      (running.current ??= Promise.resolve(input)
        .then(run)
        .finally(() => (running.current = undefined))),
    onSettled: isOfView ? undefined : readAgain,
  });
}

/** Gives the sentence to show, if there is one. */
type Deed = () => Promise<string | undefined>;

/** Does something at once, by a button's props or by `start`, and tells what came of it. */
export function useAction(
  run: Deed,
  options?: { isOfView: boolean },
): { start: () => void; button: Pick<ButtonProps, 'isBusy' | 'onClick'> } {
  const change = useChange(async () => {
    const sentence = await run().catch(describeFaults);
    if (sentence) toast(sentence);
  }, options);
  const isSlow = useIsSlow(change.isPending);
  useEffect(() => {
    if (isSlow) toast('Mailtrail is slow to answer. The result is shown when it comes.');
  }, [isSlow]);
  const start = (): void => change.mutate(undefined);
  // By a double click's second half, this may be another row's button, or say the opposite.
  return {
    start,
    button: { isBusy: change.isPending, onClick: ({ detail }) => detail < 2 && start() },
  };
}

export function Action({ label, run, ...trigger }: Trigger & { run: Deed }): ReactNode {
  const { button } = useAction(run);
  return (
    <Button {...trigger} {...button}>
      {label}
    </Button>
  );
}

/** A button that first asks, in a dialog. */
export function FormAction({
  onOpen,
  ...props
}: Trigger & FormProps & { onOpen?: () => void }): ReactNode {
  const { label, title, submit, isDangerous, isShownOnce, isOfView, run, children, ...button } =
    props;
  const [isOpen, setOpen] = useState(false);
  const open = (): void => {
    onOpen?.();
    setOpen(true);
  };
  return (
    <>
      <Button {...button} aria-haspopup="dialog" onClick={open}>
        {label}
      </Button>
      {isOpen && (
        <FormDialog
          {...{ title, submit, isDangerous, isShownOnce, isOfView, run }}
          onClose={() => setOpen(false)}
        >
          {children}
        </FormDialog>
      )}
    </>
  );
}

/** What comes of a form is shown even if its dialog has gone by then, as it does on Back. */
export function FormDialog(props: FormProps & { onClose: () => void }): ReactNode {
  const { title, submit, isDangerous, isShownOnce, isOfView, run, children } = props;
  const callerId = useSession().caller.id;
  const [wasAskedToClose, setAskedToClose] = useState(false);
  const unsaved = useUnsaved();
  // `isPending` comes a moment after the request has gone.
  const [isSent, setSent] = useState(false);
  const formRef = useRef<HTMLFormElement>(null);
  // It is not let go of, since its text is wanted just when it has gone.
  const noteForm = (footer: HTMLElement | null): void => {
    formRef.current ??= footer?.closest('form') ?? null;
  };
  const lastTry = useRef<Try>('none');
  const isClosed = useRef(false);
  const onClose = (): void => {
    isClosed.current = true;
    props.onClose();
  };
  useVanishing(() => {
    const content = !isClosed.current && leftOf(formRef.current, lastTry.current);
    if (content) showResult({ callerId, title, content });
  });

  const change = useChange(
    async ([data, form]: [FormData, HTMLFormElement]) => {
      const stopAsking = askBeforeLeaving();
      lastTry.current = 'running';
      try {
        const outcome = await run(data);
        if (typeof outcome === 'object' && form.isConnected && !isShownOnce) {
          lastTry.current = { outcome };
          return outcome;
        }
        if (form.isConnected) onClose();
        if (typeof outcome === 'object')
          showResult({ callerId, title, content: outcome, isShownOnce });
        else if (outcome) toast(outcome);
        return undefined;
      } catch (error) {
        const fault = describeFaults(error, fieldsOf(form));
        if (form.isConnected) {
          lastTry.current = { fault };
          throw error;
        }
        const content = <Returned form={form}>This failed. {fault}</Returned>;
        showResult({ callerId, title, content });
        return undefined;
      } finally {
        stopAsking();
        setAskedToClose(false);
      }
    },
    { isOfView },
  );
  const isSlow = useIsSlow(change.isPending);
  const isExplained = isSent && (isSlow || wasAskedToClose);
  // Whoever cancels takes it that nothing is done, and must first be told otherwise.
  const cancel = (): void => (isSent && !isExplained ? setAskedToClose(true) : onClose());
  const isGuarded = unsaved.isWorthKeeping && !isSent && !change.data;
  const send = (data: FormData, form: HTMLFormElement): Promise<unknown> => {
    setSent(true);
    setAskedToClose(false);
    return change.mutateAsync([data, form]).finally(() => setSent(false));
  };

  const footer = (
    <>
      {isExplained && (
        <Notice tone="wait" role="status">
          {isSlow && 'Mailtrail is slow to answer. '}
          This has been sent, and can no longer be cancelled. If you close this, the result is shown
          when it comes.
        </Notice>
      )}
      {isGuarded && (
        <UnsavedGuard
          isAsking={wasAskedToClose}
          onKeep={() => setAskedToClose(false)}
          onDiscard={onClose}
        />
      )}
      <footer ref={noteForm}>
        <Button onClick={cancel}>{isExplained ? 'Close for now' : 'Cancel'}</Button>
        <Button type="submit" kind={isDangerous ? 'danger' : 'primary'} isBusy={change.isPending}>
          {submit}
        </Button>
      </footer>
    </>
  );
  return (
    <Dialog title={title} onClose={isGuarded ? () => setAskedToClose(true) : cancel}>
      {change.data ? (
        <div className="stack">
          {change.data}
          <footer>
            <Button autoFocus onClick={({ detail }) => detail < 2 && onClose()}>
              Close
            </Button>
          </footer>
        </div>
      ) : (
        <Form run={send} unsaved={unsaved} footer={footer}>
          {children}
        </Form>
      )}
    </Dialog>
  );
}

/** What to show in place of a dialog that was taken away. A running try shows its own end. */
function leftOf(form: HTMLFormElement | null, last: Try): ReactNode {
  if (last === 'running' || !form) return null;
  if (last !== 'none' && 'outcome' in last) return last.outcome;
  return (
    <Returned form={form}>
      The form was closed, because what it was about has changed or gone meanwhile.{' '}
      {last === 'none' ? 'It was not carried out.' : last.fault}
    </Returned>
  );
}

/** Gives back what was typed into a form that is no longer there, and says why. */
function Returned({ form, children }: { form: HTMLFormElement; children: ReactNode }): ReactNode {
  return (
    <>
      <Notice tone="bad">{children}</Notice>
      {typedIn(form).map(([label, text], index) => (
        <Words key={index} label={label} text={text} />
      ))}
    </>
  );
}
