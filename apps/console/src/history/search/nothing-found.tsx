import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useGet } from '../../api/queries';
import type { FoundRecipientPage } from '../../api/types';
import { plural } from '../../text/format';
import { Empty } from '../../ui/states';
import { useOwnSubaccount } from '../own-subaccount';
import { mailOf, MAX_SUBACCOUNT } from '../subaccount-link';
import { useHasMail } from '../use-has-mail';
import { WhereMailComesFrom } from '../where-mail-comes-from';
import { isAboutEvent, isNarrowed, searchLink, type Criteria } from './criteria';
import { EVER, TABS } from './tabs';
import { RECIPIENTS, useRecipients } from './use-recipients';

/** Says what was searched, and why the mail may yet exist. */
export function NothingFound({ criteria }: { criteria: Criteria }): ReactNode {
  const { q } = criteria;
  const isFiltered = isNarrowed(criteria);
  const { data: broad } = useGet<FoundRecipientPage>(
    RECIPIENTS,
    { q, limit: 1 },
    { enabled: isFiltered && !!q },
  );
  const hidden = broad?.total_count ?? 0;
  const what = q ? `No sent mail matches “${q}”` : isFiltered ? 'No mail passes' : 'No mail yet';

  return (
    <Empty icon={SearchX} title={isFiltered ? `${what} ${q ? 'with ' : ''}these filters` : what}>
      {hidden > 0 ? (
        <p>Without them, the search finds {plural(hidden, 'recipient')}.</p>
      ) : (
        <>
          {q && (
            <p>
              Mailtrail looked at addresses and their parts, aliases, senders, ids, IP addresses,
              and the whole words of subjects and replies.
            </p>
          )}
          <p>
            Mail leaves the history when it expires.{' '}
            <WhereMailComesFrom>Its server or provider may also not be</WhereMailComesFrom>
          </p>
          {q && <UnsentHint status="scheduled" word="Scheduled" />}
          {q && <UnsentHint status="canceled" word="Cancelled" />}
        </>
      )}
      {q && <SubaccountHint id={q} />}
      {EVER[criteria.show] && !isAboutEvent(criteria) && <Earlier criteria={criteria} />}
      {isFiltered && (
        <Link className="button" to={searchLink({ q })}>
          Clear the filters
        </Link>
      )}
    </Empty>
  );
}

/** A tab goes by where mail stands now, and whoever chose it may mean where it once stood. */
function Earlier({ criteria }: { criteria: Criteria }): ReactNode {
  const { show, filters } = criteria;
  const ever: Criteria = { ...criteria, show: 'all', filters: { ...filters, ...EVER[show] } };
  const total = useRecipients(ever).data?.total;
  return (
    !!total && (
      <Link className="button" to={searchLink(ever)}>
        {TABS[show][0]} earlier: {plural(total, 'recipient')}
      </Link>
    )
  );
}

/** The text is not looked for among subaccounts, and a customer's id is a likely thing to type. */
function SubaccountHint({ id }: { id: string }): ReactNode {
  const hasMail = useHasMail(
    { subaccount_id: id },
    { enabled: useOwnSubaccount() === undefined && id.length <= MAX_SUBACCOUNT },
  );
  return (
    hasMail && (
      <Link className="button" to={mailOf(id)}>
        Look for it as a subaccount
      </Link>
    )
  );
}

function UnsentHint({ status, word }: { status: string; word: string }): ReactNode {
  const hasMail = useHasMail({ status });
  return (
    hasMail && (
      <p>
        <Link to={`/messages?status=${status}`}>{word} sends</Link> are found here only by a whole
        address.
      </p>
    )
  );
}
