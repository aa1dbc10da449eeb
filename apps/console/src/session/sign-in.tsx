import './sign-in.css';
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { hasStatus } from '../api/failure';
import logo from '../shell/logo.svg';
import { Button } from '../ui/button';
import { FieldFault } from '../ui/faults';
import { Check, Field } from '../ui/fields';
import { Form } from '../ui/form';
import { textOf } from '../ui/form-data';
import { Notice } from '../ui/notice';
import { useIsSlow } from '../ui/use-is-slow';
import { keepKey } from './key-store';
import { openSession } from './session';

export function Doorway({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <main className="doorway">
      <title>{title}</title>
      <img src={logo} alt="" width={40} height={40} />
      <h1>{title}</h1>
      {children}
    </main>
  );
}

export function SignIn({ notice, children }: { notice?: string; children?: ReactNode }): ReactNode {
  const signIn = useMutation({
    mutationFn: async (form: FormData) => {
      const secret = textOf(form, 'key');
      await openSession(secret).catch((error: unknown) => {
        throw hasStatus(error, 401) ? new FieldFault('key', (error as Error).message) : error;
      });
      keepKey(secret, { forGood: form.has('stay') });
    },
  });
  const isSlow = useIsSlow(signIn.isPending);

  const footer = (
    <>
      {notice && signIn.isIdle && (
        <Notice tone="bad" role="alert">
          {notice}
        </Notice>
      )}
      {isSlow && (
        <Notice tone="wait" role="status">
          Mailtrail is slow to answer.
        </Notice>
      )}
      <Button type="submit" kind="primary" isBusy={signIn.isPending && !isSlow}>
        {isSlow ? 'Try again' : 'Sign in'}
      </Button>
      {children}
    </>
  );
  return (
    <Doorway title="Sign in to Mailtrail">
      <Form className="card padded stack" run={(form) => signIn.mutateAsync(form)} footer={footer}>
        <Field label="API key" name="key" type="password" placeholder="mt_…" required autoFocus />
        <Check name="stay" label="Stay signed in on this browser" defaultChecked />
      </Form>
      <p className="muted">
        <code>mailtrail up</code> prints a key at its first start.{' '}
        <code>mailtrail keys create</code> makes another.
      </p>
    </Doorway>
  );
}
