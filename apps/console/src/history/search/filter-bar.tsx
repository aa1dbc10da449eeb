import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { keysOf, labelsOf } from '../../text/tables';
import { Segments } from '../../ui/segments';
import { AddFilter } from './add-filter';
import { Chips, chipsOf } from './chips';
import { isAboutEvent, searchLink, type Criteria } from './criteria';
import { FIELDS, type Filters } from './fields';
import { ANY_TIME, Period, timesInWords } from './period';
import { TABS } from './tabs';

export function FilterBar({ criteria }: { criteria: Criteria }): ReactNode {
  const navigate = useNavigate();
  const change = (changes: Partial<Criteria>): void =>
    void navigate(searchLink({ ...criteria, ...changes }), { preventScrollReset: true });
  const setFilters = (filters: Filters): void => change({ filters });

  const chips = chipsOf(criteria.filters, setFilters);
  const times = timesInWords(criteria);
  if (times) {
    const label = isAboutEvent(criteria) ? 'It happened' : 'Accepted';
    chips.push({ label, value: times, remove: () => change(ANY_TIME) });
  }

  return (
    <>
      <div className="row">
        <Segments
          label="Where the mail stands now"
          choices={labelsOf(TABS)}
          value={criteria.show}
          onChange={(show) => change({ show })}
        />
        <div className="row to-end">
          <Period criteria={criteria} onChange={change} />
          <AddFilter fields={keysOf(FIELDS)} filters={criteria.filters} onChange={setFilters} />
        </div>
      </div>
      <Chips chips={chips} />
    </>
  );
}
