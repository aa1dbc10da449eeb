import { RotateCw, SearchX } from 'lucide-react';
import { useEffect, useRef, type ReactNode, type RefObject } from 'react';
import {
  Link,
  Navigate,
  NavigationType,
  useLocation,
  useNavigationType,
  useSearchParams,
} from 'react-router';
import { detailsOf, hasStatus } from '../../api/failure';
import { readAgain } from '../../api/queries';
import { UploadResults } from '../../intake/upload-results';
import { Welcome } from '../../intake/welcome';
import { plural } from '../../text/format';
import { keysOf } from '../../text/tables';
import { Button } from '../../ui/button';
import { describeFaults } from '../../ui/faults';
import { Notice } from '../../ui/notice';
import { Page } from '../../ui/page';
import { Empty } from '../../ui/states';
import { ExportCsv } from '../export-csv';
import { useOwnSubaccount } from '../own-subaccount';
import { StillIndexing } from '../still-indexing';
import { criteriaOf, isNarrowed, queryOf, searchLink, type Criteria } from './criteria';
import { inTodaysWords } from './earlier-links';
import { emailIdIn } from './email-id-in';
import { FIELDS } from './fields';
import { FilterBar } from './filter-bar';
import { NothingFound } from './nothing-found';
import { People } from './people';
import { RecipientList } from './recipient-list';
import { TYPED } from './search-box';
import { RECIPIENTS, useRecipients } from './use-recipients';

export function SearchPage(): ReactNode {
  const [given] = useSearchParams();
  const { params, lost } = inTodaysWords(given);
  const criteria = criteriaOf(params);
  const emailId = emailIdIn(criteria.q ?? '');
  if (emailId) return <Navigate to={`/messages/${emailId}`} replace />;
  return <Results criteria={criteria} lost={lost} />;
}

function Results({ criteria, lost }: { criteria: Criteria; lost: string[] }): ReactNode {
  const list = useRecipients(criteria);
  const results = useFocusAfterTyping();
  const { q } = criteria;
  const { data: found, error } = list;
  const isLimited = useOwnSubaccount() !== undefined;
  const isEmpty = found?.total === 0 && !found.isIndexing && !q && !isNarrowed(criteria);
  if (isEmpty && !isLimited) return <Welcome />;

  return (
    <Page
      title={q ?? 'What happened to my email?'}
      about={
        <span role="status">
          {found ? plural(found.total, 'recipient') : !error && 'Searching…'}
          {!!found?.total && '. Each row is one recipient of one message, as it stands now.'}
        </span>
      }
      actions={
        <>
          <Button icon={RotateCw} isBusy={list.isRefetching} onClick={readAgain}>
            Refresh
          </Button>
          {!!found?.total && (
            <ExportCsv
              name="recipients"
              path={RECIPIENTS}
              query={queryOf(criteria)}
              rows={found.total}
            />
          )}
        </>
      }
    >
      <UploadResults onlyIfFailed />
      {lost.length > 0 && (
        <Notice tone="wait" role="status">
          This link also asks for “{lost.join('” and “')}”. The search has no such filter, and so
          may show more.
        </Notice>
      )}
      <FilterBar criteria={criteria} />
      <div ref={results} tabIndex={-1} className="stack results">
        <People criteria={criteria} found={found} hasFailed={!!error} />
        {found?.isIndexing && <StillIndexing />}
        {!found && error && hasStatus(error, 422) ? (
          <Refused criteria={criteria} error={error} />
        ) : (
          <RecipientList list={list} empty={<NothingFound criteria={criteria} />} />
        )}
      </div>
    </Page>
  );
}

/** Whoever has typed a search wants its results next, and not the filters that stand between. */
function useFocusAfterTyping(): RefObject<HTMLDivElement | null> {
  const ref = useRef<HTMLDivElement>(null);
  const location = useLocation();
  const isReturn = useNavigationType() === NavigationType.Pop;
  useEffect(() => {
    if (location.state === TYPED && !isReturn) ref.current?.focus({ preventScroll: true });
  }, [location, isReturn]);
  return ref;
}

/** The API's advice, with its parameters called as the page calls them. */
function Refused({ criteria, error }: { criteria: Criteria; error: Error }): ReactNode {
  const fields = [
    { name: 'q', label: 'The text' },
    ...['created', 'occurred'].flatMap((time) => [
      { name: `${time}_after`, label: 'From' },
      { name: `${time}_before`, label: 'Until' },
    ]),
    ...keysOf(FIELDS).map((name) => ({ name, label: FIELDS[name].label })),
  ].map((field) => ({ ...field, type: 'text' }));
  const isOfText = detailsOf(error).some(({ param }) => param === 'q');
  return (
    <div className="card">
      <Empty icon={SearchX} title="This cannot be searched for">
        <p role="alert">{describeFaults(error, fields)}</p>
        {!isOfText && (
          <Link className="button" to={searchLink({ q: criteria.q })}>
            Clear the filters
          </Link>
        )}
      </Empty>
    </div>
  );
}
