// The words for one record, wherever it is shown.
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { BlockingRecord } from '../api/types';
import { withQuery } from '../api/url';
import { addressLink } from '../history/addresses/address-link';
import { Line, Time } from '../ui/text';
import { BLOCKS, REASONS } from './reasons';
import { subaccountOf } from './standing';

export const isDomain = (email: string): boolean => email.startsWith('@');

/** A domain has no page of its own. */
export function Target({ email }: { email: string }): ReactNode {
  const name = (
    <strong>
      <Line text={email} />
    </strong>
  );
  return isDomain(email) ? name : <Link to={addressLink(email)}>{name}</Link>;
}

export function Terms({
  record,
}: {
  record: Pick<BlockingRecord, 'email' | 'applies_to' | 'expires_at'> &
    (Pick<BlockingRecord, 'scope'> | { subaccount_id: string | null });
}): ReactNode {
  const { email, applies_to, expires_at } = record;
  const subaccount = 'scope' in record ? subaccountOf(record) : record.subaccount_id;
  return (
    <>
      Blocks {BLOCKS[applies_to].toLowerCase()}
      {subaccount && (
        <>
          {' '}
          of <bdi>{subaccount}</bdi>
        </>
      )}
      {isDomain(email) && ` to every address at ${email.slice(1)}`}
      {expires_at && (
        <>
          {' '}
          until <Time at={expires_at} />
        </>
      )}
    </>
  );
}

/** An erasure takes the message from a record that an event made, and leaves only a bounce's time. */
function whyWithoutMessage({ reason, bounced_at }: BlockingRecord): string {
  if (bounced_at) return REASONS[reason].why;
  const mayBeErased = reason === 'complaint' || reason === 'unsubscribe';
  return `It was added or imported${mayBeErased ? ', or its mail was erased' : ''}`;
}

export function Why({ record }: { record: BlockingRecord }): ReactNode {
  const { email, reason, source_email_id: source, bounced_at, bounce_description } = record;
  if (record.id === null) return <span className="muted">It holds for the whole workspace</span>;
  if (!source) return <span className="muted">{whyWithoutMessage(record)}</span>;
  return (
    <>
      <Link to={withQuery(`/messages/${source}`, { to: email })}>
        {bounced_at ? (
          <>
            Bounced on <Time at={bounced_at} />
          </>
        ) : (
          REASONS[reason].why
        )}
      </Link>
      {bounce_description && (
        <small>
          <Line text={bounce_description} />
        </small>
      )}
    </>
  );
}
