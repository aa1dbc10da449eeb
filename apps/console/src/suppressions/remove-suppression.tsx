import type { ReactNode } from 'react';
import { call } from '../api/request';
import type { BlockingRecord } from '../api/types';
import { withQuery } from '../api/url';
import { useSession } from '../session/session';
import { FormAction, type Outcome } from '../ui/action';
import { Button } from '../ui/button';
import { Check } from '../ui/fields';
import { textOf } from '../ui/form-data';
import { Notice } from '../ui/notice';
import { NoteField } from './note-field';
import { REASONS } from './reasons';
import { isDomain, Terms } from './record';
import { blockedBy, holdingFor, keyOf, subaccountOf, subaccountsIn, useCovering } from './standing';

const AFTERWARDS = {
  all: 'All mail to this address will still be blocked.',
  non_transactional:
    'Marketing mail to this address will still be blocked. Transactional mail can be sent.',
};

interface RemoveProps {
  record: BlockingRecord;
  /** Gives the outcome, in place of the sentence that it is handed. */
  onRemoved?: (sentence: string) => Promise<Outcome>;
  children?: ReactNode;
}

export function RemoveSuppression({ record, onRemoved, children }: RemoveProps): ReactNode {
  const { id, email, reason } = record;
  const { look, caution } = REASONS[reason];
  const subaccount = subaccountOf(record);
  const isLimited = useSession().caller.subaccount_id !== null;
  if (id === null || (isLimited && !subaccount)) return null;

  const whose = subaccount ? `${email} for ${subaccount}` : email;
  const name = `the ${look[0].toLowerCase()} record of ${whose}`;
  return (
    <FormAction
      label="Remove"
      aria-label={`Remove ${whose}`}
      kind="quiet"
      needs="suppress"
      title={`Remove ${name}?`}
      submit="Remove"
      isDangerous
      run={async (form) => {
        await call(
          'DELETE',
          withQuery(`/v1/email/suppressions/${id}`, { force: form.has('force') }),
          { body: { note: textOf(form, 'note') || undefined } },
        );
        const sentence = `Removed ${name}.`;
        return onRemoved ? onRemoved(sentence) : sentence;
      }}
    >
      {children}
      {isDomain(email) ? (
        <Notice tone="wait">
          This frees the whole domain{subaccount && ` for ${subaccount}`}. Mail can then be sent to
          every address at {email.slice(1)}, except to those that have a record of their own.
        </Notice>
      ) : (
        <Afterwards record={record} />
      )}
      {caution && <p>{caution}</p>}
      {reason === 'complaint' && (
        <Check name="force" label="They have asked to get mail again" required />
      )}
      <NoteField />
    </FormAction>
  );
}

function Afterwards({ record }: { record: BlockingRecord }): ReactNode {
  const { data, error, isFetching, refetch } = useCovering(record.email);
  if (error) {
    return (
      <Notice tone="wait" role="alert">
        <span>Another record may still block this address. The check failed: {error.message}</span>
        <Button isBusy={isFetching} onClick={() => void refetch()}>
          Check again
        </Button>
      </Notice>
    );
  }
  if (!data) return <p role="status">Checking whether another record blocks this address…</p>;

  const subaccount = subaccountOf(record);
  const left = data.filter(({ id }) => id !== record.id);
  const others = holdingFor(left, subaccount);
  const blocked = blockedBy(others);
  if (!blocked) {
    return (
      <p role="status">
        {subaccount
          ? `No other record stops the mail of ${subaccount}, so that can be sent to it again.`
          : left.length > 0
            ? `Mail can be sent to it again, but it stays suppressed for ${subaccountsIn(left)}.`
            : 'No other record covers it, so mail can be sent to it again.'}
      </p>
    );
  }
  return (
    <Notice tone="wait" role="status">
      <div>
        <strong>{AFTERWARDS[blocked]}</strong>
        {others.map((other) => (
          <p key={keyOf(other)}>
            {isDomain(other.email) ? "Its domain's record" : REASONS[other.reason].look[0]}:{' '}
            <Terms record={other} />.
          </p>
        ))}
      </div>
    </Notice>
  );
}
