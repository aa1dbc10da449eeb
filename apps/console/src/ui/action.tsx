import { useMutation, useQueryClient, type UseMutationResult } from '@tanstack/react-query';
import { useState, type ReactElement, type ReactNode } from 'react';
import { Button, type ButtonProps } from './button';
import { Dialog } from './dialog';
import { onSubmit } from './form';
import { Notice } from './notice';
import { toast } from './toasts';

/** A sentence is shown in passing, and an element stays in the dialog until that is closed. */
export type Outcome = string | ReactElement | undefined;

type Trigger = Pick<ButtonProps, 'kind' | 'icon' | 'needs' | 'aria-label'> & { label: string };

interface FormProps {
  title: string;
  submit: string;
  isDangerous?: boolean;
  run: (form: FormData) => Outcome | Promise<Outcome>;
  children: ReactNode;
}

/** Makes a change, and then reads again whatever is on the page. */
export function useChange<Input, Result>(
  run: (input: Input) => Result | Promise<Result>,
): UseMutationResult<Result, Error, Input> {
  const client = useQueryClient();
  return useMutation({
    mutationFn: async (input: Input) => run(input),
    onSettled: () => {
      void client.invalidateQueries();
    },
  });
}

/** A button that does something at once. */
export function Action({
  label,
  run,
  ...button
}: Trigger & { run: () => Promise<string> }): ReactNode {
  const change = useChange(() =>
    run().then(toast, (error: unknown) => toast((error as Error).message)),
  );
  return (
    <Button {...button} isBusy={change.isPending} onClick={() => change.mutate(undefined)}>
      {label}
    </Button>
  );
}

/** A button that first asks, in a dialog. */
export function FormAction(props: Trigger & FormProps): ReactNode {
  const { label, title, submit, isDangerous, run, children, ...button } = props;
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button {...button} aria-haspopup="dialog" onClick={() => setOpen(true)}>
        {label}
      </Button>
      {isOpen && (
        <FormDialog {...{ title, submit, isDangerous, run }} onClose={() => setOpen(false)}>
          {children}
        </FormDialog>
      )}
    </>
  );
}

export function FormDialog(props: FormProps & { onClose: () => void }): ReactNode {
  const { title, submit, isDangerous, run, children, onClose } = props;
  const change = useChange(async (form: FormData) => {
    const outcome = await run(form);
    if (typeof outcome === 'object') return outcome;
    onClose();
    if (outcome) toast(outcome);
    return undefined;
  });

  return (
    <Dialog title={title} onClose={onClose}>
      {change.data ? (
        <div className="stack">
          {change.data}
          <footer>
            <Button autoFocus onClick={onClose}>
              Close
            </Button>
          </footer>
        </div>
      ) : (
        <form className="stack" onSubmit={onSubmit(change.mutate)}>
          {children}
          {change.error && (
            <Notice tone="bad" role="alert">
              {change.error.message}
            </Notice>
          )}
          <footer>
            <Button onClick={onClose}>Cancel</Button>
            <Button
              type="submit"
              kind={isDangerous ? 'danger' : 'primary'}
              isBusy={change.isPending}
            >
              {submit}
            </Button>
          </footer>
        </form>
      )}
    </Dialog>
  );
}
