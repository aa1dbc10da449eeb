import { useQueryClient } from '@tanstack/react-query';
import { RotateCw, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, Navigate } from 'react-router';
import { withQuery } from '../../api/url';
import { UploadResults } from '../../intake/upload-results';
import { Welcome } from '../../intake/welcome';
import { plural } from '../../text/format';
import { Button } from '../../ui/button';
import { Page } from '../../ui/page';
import { Segments } from '../../ui/segments';
import { Empty, Loaded, More } from '../../ui/states';
import { useUrlState } from '../../ui/url-state';
import { criteriaOf, type Criteria } from './criteria';
import { FIELDS } from './fields';
import { FilterBar } from './filter-bar';
import { emailIdIn } from './readings';
import { StoryTable } from './story-table';
import { narrowed, useReadings, useResults, type Reading } from './use-search';

export function SearchPage(): ReactNode {
  const [params] = useUrlState();
  const criteria = criteriaOf(params);
  const readings = useReadings(criteria);
  const emailId = emailIdIn(criteria.text);

  if (emailId) return <Navigate to={`/messages/${emailId}`} replace />;
  if (!criteria.text) return <Results criteria={criteria} readings={[]} />;
  return (
    <Loaded query={readings}>{(all) => <Results criteria={criteria} readings={all} />}</Loaded>
  );
}

function Results({ criteria, readings }: { criteria: Criteria; readings: Reading[] }): ReactNode {
  const [, change] = useUrlState();
  const client = useQueryClient();
  const fruitful = readings.filter(({ total }) => total > 0);
  const reading = readings.find(({ field }) => field === criteria.as) ?? fruitful[0] ?? readings[0];
  const results = useResults(reading ? narrowed(criteria, reading) : criteria);

  const { text, show, when, from, to, filters } = criteria;
  const isFiltered =
    show !== 'all' || when !== 'any' || !!(from ?? to) || Object.keys(filters).length > 0;
  const total = results.data?.total;
  if (total === 0 && !text && !isFiltered) return <Welcome />;

  return (
    <Page
      title={reading?.value ?? 'What happened to my email?'}
      about={
        <span role="status">
          {total === undefined ? 'Searching…' : plural(total, 'event')}
          {reading && fruitful.length > 0 && `, matched by ${inSentence(reading)}`}
          {!!total && '. Each row is one recipient of one message.'}
        </span>
      }
      actions={
        fruitful.length > 1 && (
          <Segments
            label="Match by"
            choices={fruitful.map(({ field }) => [field, FIELDS[field][0]])}
            value={reading?.field}
            onChange={(as) => change({ as })}
          />
        )
      }
    >
      <UploadResults onlyIfFailed />
      <FilterBar criteria={criteria} replaced={reading?.field}>
        <Button
          icon={RotateCw}
          isBusy={results.isRefetching}
          onClick={() => void client.invalidateQueries()}
        >
          Refresh
        </Button>
      </FilterBar>
      <div className="card">
        <Loaded query={results}>
          {({ stories }) =>
            stories.length > 0 ? (
              <StoryTable stories={stories} />
            ) : (
              <Nothing text={text} tried={fruitful.length > 0 ? [] : readings} />
            )
          }
        </Loaded>
        <More list={results} />
      </div>
    </Page>
  );
}

function inSentence({ field }: Reading): string {
  const [label] = FIELDS[field];
  return field === 'message_id' ? label : label.charAt(0).toLowerCase() + label.slice(1);
}

function Nothing({ text, tried }: { text: string; tried: Reading[] }): ReactNode {
  if (tried.length === 0) {
    return (
      <Empty icon={SearchX} title="No event passes these filters">
        <p>Events expire sooner than statistics, so an older count may have none left.</p>
        <Link className="button" to={withQuery('/', { q: text })}>
          Clear the filters
        </Link>
      </Empty>
    );
  }
  const ways = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(tried.map(inSentence));
  return (
    <Empty icon={SearchX} title="Mailtrail has no record of this">
      <p>Nothing matches by {ways}. Addresses and words must be whole.</p>
      <p>
        If the mail was sent, it may have expired here, or its server may not be one of your{' '}
        <Link to="/sources">sources</Link>.
      </p>
    </Empty>
  );
}
