import { ListFilter, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { minute } from '../../text/format';
import { keysOf, labelsOf } from '../../text/tables';
import { FormAction, FormDialog } from '../../ui/action';
import { Field as Input, Select, SelectField, textOf, timeOf } from '../../ui/form';
import { Segments } from '../../ui/segments';
import { useUrlState } from '../../ui/url-state';
import { PERIODS, SHOWS, type Criteria } from './criteria';
import { FIELDS, type Field } from './fields';

interface FilterBarProps {
  criteria: Criteria;
  /** The field that the search box fills, whose own filter therefore does not count. */
  replaced?: Field;
  children: ReactNode;
}

export function FilterBar({ criteria, replaced, children }: FilterBarProps): ReactNode {
  const [, change] = useUrlState();
  const { show, from, to, filters } = criteria;
  const fields = keysOf(FIELDS).filter((field) => field !== replaced);
  const chips = [
    ...fields.map((field) => [field, FIELDS[field][0], filters[field]] as const),
    ['from', 'From', from && minute(new Date(from))] as const,
    ['to', 'Until', to && minute(new Date(to))] as const,
  ].filter(([, , value]) => value);

  return (
    <>
      <div className="row">
        <Segments
          label="Events to show"
          choices={labelsOf(SHOWS).filter(([name]) => name !== 'bounced_in_band' || name === show)}
          value={show}
          onChange={(name) => change({ show: name === 'all' ? undefined : name })}
        />
        <div className="row to-end">
          <Period criteria={criteria} />
          <FormAction
            label="Filter"
            icon={ListFilter}
            title="Add a filter"
            submit="Add"
            run={(form) => {
              change({ [textOf(form, 'field')]: textOf(form, 'value') });
              return undefined;
            }}
          >
            <SelectField
              label="Field"
              name="field"
              choices={Object.fromEntries(fields.map((field) => [field, FIELDS[field][0]]))}
            />
            <Input
              label="Value"
              name="value"
              maxLength={300}
              required
              hint="Words match whole, in any case and order."
            />
          </FormAction>
          {children}
        </div>
      </div>
      {chips.length > 0 && (
        <div className="row" role="group" aria-label="Filters">
          {chips.map(([name, label, value]) => (
            <button
              key={name}
              className="chip"
              title="Remove this filter"
              onClick={() => change({ [name]: undefined })}
            >
              {label} <bdi className="clip">{value}</bdi>
              <X />
            </button>
          ))}
        </div>
      )}
    </>
  );
}

function Period({ criteria: { when, from, to } }: { criteria: Criteria }): ReactNode {
  const [, change] = useUrlState();
  const [isAsking, setAsking] = useState(false);
  const isRange = !!(from ?? to);
  return (
    <>
      <Select
        aria-label="Period"
        choices={{
          ...Object.fromEntries(labelsOf(PERIODS)),
          ...(isRange && { range: 'Chosen times' }),
          ask: 'Choose times…',
        }}
        value={isRange ? 'range' : when}
        onChange={({ target: { value } }) => {
          if (value === 'ask') setAsking(true);
          else
            change({ when: value === 'any' ? undefined : value, from: undefined, to: undefined });
        }}
      />
      {isAsking && (
        <FormDialog
          title="Choose times"
          submit="Apply"
          onClose={() => setAsking(false)}
          run={(form) => {
            const range = { from: timeOf(form, 'from'), to: timeOf(form, 'to') };
            if (range.from && range.to && range.from >= range.to) {
              throw new Error('The end must come after the start.');
            }
            change({ ...range, when: undefined });
            return undefined;
          }}
        >
          <div className="pair">
            <Input label="From" name="from" type="datetime-local" />
            <Input label="Until" name="to" type="datetime-local" />
          </div>
        </FormDialog>
      )}
    </>
  );
}
