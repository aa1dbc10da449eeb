import './sign-in.css';
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import logo from '../shell/logo.svg';
import { Button } from '../ui/button';
import { Check, Field, onSubmit, textOf } from '../ui/form';
import { Notice } from '../ui/notice';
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
      await openSession(secret);
      keepKey(secret, { forGood: form.has('stay') });
    },
  });
  const problem = signIn.error?.message ?? notice;

  return (
    <Doorway title="Sign in to Mailtrail">
      <form className="card padded stack" onSubmit={onSubmit(signIn.mutate)}>
        <Field label="API key" name="key" type="password" placeholder="mt_…" required autoFocus />
        <Check name="stay" label="Stay signed in on this browser" defaultChecked />
        {problem && (
          <Notice tone="bad" role="alert">
            {problem}
          </Notice>
        )}
        <Button type="submit" kind="primary" isBusy={signIn.isPending}>
          Sign in
        </Button>
        {children}
      </form>
      <p className="muted">
        <code>mailtrail up</code> prints a key at its first start.{' '}
        <code>mailtrail keys create</code> makes another.
      </p>
    </Doorway>
  );
}
