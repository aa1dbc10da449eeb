import { useMutation } from '@tanstack/react-query';
import { useRef, type ReactNode } from 'react';
import { Button } from '../ui/button';
import { Form } from '../ui/form';
import { Notice } from '../ui/notice';
import { useIsSlow } from '../ui/use-is-slow';

interface DoorFormProps {
  submit: string;
  isPrimary?: boolean;
  run: (form: FormData) => Promise<void>;
  children?: ReactNode;
}

/** One way of signing in. With no fields, it is a button alone. */
export function DoorForm({ submit, isPrimary = true, run, children }: DoorFormProps): ReactNode {
  const signIn = useMutation({ mutationFn: run });
  const isSlow = useIsSlow(signIn.isPending);
  // A second press can come before the button is drawn as busy, and a link works only once.
  const running = useRef<Promise<void>>(undefined);
  const start = (form: FormData): Promise<void> => {
    if (running.current && !isSlow) return running.current;
    return (running.current = signIn
      .mutateAsync(form)
      .finally(() => (running.current = undefined)));
  };

  const footer = (
    <>
      {isSlow && (
        <Notice tone="wait" role="status">
          Mailtrail is slow to answer.
        </Notice>
      )}
      <Button
        type="submit"
        kind={isPrimary ? 'primary' : undefined}
        isBusy={signIn.isPending && !isSlow}
      >
        {isSlow ? 'Try again' : submit}
      </Button>
    </>
  );
  return (
    <Form className={children ? 'card padded stack' : 'stack'} run={start} footer={footer}>
      {children}
    </Form>
  );
}
