import { Mail } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { hasStatus } from '../../api/failure';
import { LIVE, useGet } from '../../api/queries';
import type { Address } from '../../api/types';
import { path } from '../../api/url';
import { AddSuppression } from '../../suppressions/add-suppression';
import { AddressSuppressions } from '../../suppressions/address-suppressions';
import { useCovering } from '../../suppressions/standing';
import { count } from '../../text/format';
import { keyIn, keysOf } from '../../text/tables';
import { Notice } from '../../ui/notice';
import { Facts, Page, Section } from '../../ui/page';
import { Empty, Loaded } from '../../ui/states';
import { Time } from '../../ui/text';
import { usePathPart, useUrlState } from '../../ui/url-state';
import { ExportCsv } from '../export-csv';
import { sharedLook } from '../messages/status-look';
import { useOwnSubaccount } from '../own-subaccount';
import { CountedTabs } from '../search/counted-tabs';
import { queryOf, searchLink, type Criteria } from '../search/criteria';
import { RecipientList } from '../search/recipient-list';
import { TABS } from '../search/tabs';
import { RECIPIENTS, useRecipients } from '../search/use-recipients';
import { useTabCounts } from '../search/use-tab-counts';
import { StillIndexing } from '../still-indexing';
import { EraseAddress } from './erase-address';
import { canBeSuppressed, CheckFailed, Checking } from './suppression-notice';
import { UnsentMail } from './unsent-mail';

export function AddressPage(): ReactNode {
  const given = usePathPart('address');
  const query = useGet<Address>(path`/v1/email/addresses/${given}`);
  if (hasStatus(query.error, 422)) {
    return (
      <Page title={given}>
        <Empty icon={Mail} title="This is not one address">
          <Link to={searchLink({ q: given })}>Search for it</Link>
        </Empty>
      </Page>
    );
  }
  return (
    <Page
      title={query.data?.address ?? given}
      up={{ to: '/', label: 'Search' }}
      about={
        query.error && !query.data && 'Whether this address is suppressed could not be checked.'
      }
      actions={query.data && <Actions address={query.data.address} />}
    >
      <Loaded query={query}>
        {(person) => (
          <>
            {canBeSuppressed(person.address) ? (
              <Suppressions address={person.address} />
            ) : (
              <NotWhole name={person.address} />
            )}
            {person.is_indexing && <StillIndexing />}
            <section className="card padded" aria-label="About the address">
              <Summary person={person} />
            </section>
            <UnsentMail address={person.address} />
            <ItsMail person={person} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Actions({ address }: { address: string }): ReactNode {
  const isLimited = useOwnSubaccount() !== undefined;
  return (
    canBeSuppressed(address) && (
      <>
        <AddSuppression address={address} />
        {!isLimited && <EraseAddress address={address} />}
      </>
    )
  );
}

function Suppressions({ address }: { address: string }): ReactNode {
  const check = useCovering(address, LIVE);
  if (check.error) return <CheckFailed address={address} check={check} />;
  if (!check.data) return <Checking />;
  return <AddressSuppressions address={address} suppressions={check.data} />;
}

function NotWhole({ name }: { name: string }): ReactNode {
  return (
    <Notice tone="plain" role="status">
      <span>
        This is no whole address, so the page shows only mail to a local user of this name.
      </span>
      <Link to={searchLink({ q: name })}>Search for it</Link>
    </Notice>
  );
}

function Summary({ person }: { person: Address }): ReactNode {
  const { counts, last_delivered_at: delivered, last_bounced_at: bounced } = person;
  return (
    <Facts
      facts={{
        'Mail in the history': count(counts.total),
        'Last delivered': delivered ? <Time at={delivered} /> : 'None known',
        'Last bounced': bounced ? <Time at={bounced} /> : 'None known',
        'Bounced later': counts.bounced_later > 0 && count(counts.bounced_later),
      }}
    />
  );
}

function ItsMail({ person: { address, counts } }: { person: Address }): ReactNode {
  const [params, change] = useUrlState();
  const show = keyIn(TABS, params.get('show')) ?? 'all';
  const criteria: Criteria = { show, filters: { address: [address] } };
  const list = useRecipients(criteria);
  const { data: taken, hasNextPage } = useRecipients({ ...criteria, show: 'delivered' });
  const [label] = sharedLook('delivered', {
    rows: taken?.rows ?? [],
    isWhole: !!taken && !hasNextPage,
  });
  const tabCounts = useTabCounts({ address }, counts);

  return (
    <Section
      title="Mail that was sent to it"
      actions={
        !!list.data?.total && (
          <>
            <Link className="button" to={searchLink(criteria)}>
              Narrow it down
            </Link>
            <ExportCsv
              name="recipients"
              path={RECIPIENTS}
              query={queryOf(criteria)}
              rows={list.data.total}
            />
          </>
        )
      }
    >
      {counts.total > 0 && (
        <CountedTabs
          tabs={keysOf(TABS).filter((tab) => tab === show || tabCounts[tab] !== 0)}
          counts={tabCounts}
          labels={{ delivered: label }}
          value={show}
          onChange={(tab) => change({ show: tab === 'all' ? undefined : tab })}
        />
      )}
      <RecipientList
        list={list}
        empty={
          counts.total > 0 ? (
            <Empty icon={Mail} title="None of its mail is in this state now" />
          ) : (
            <Empty icon={Mail} title="The history has no mail that was sent to this address">
              <p>
                Mail leaves the history when it expires. If the address may be a part, or a
                sender's, <Link to={searchLink({ q: address })}>search for it</Link>.
              </p>
            </Empty>
          )
        }
      />
    </Section>
  );
}
