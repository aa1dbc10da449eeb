import { useState, type ReactNode } from 'react';
import { isoMinute, stretch } from '../../text/format';
import { keyIn, labelsOf } from '../../text/tables';
import { FormDialog } from '../../ui/action';
import { FieldFault } from '../../ui/faults';
import { Field, Select } from '../../ui/fields';
import { timeOf } from '../../ui/form-data';
import { isAboutEvent, PERIODS, startOf, type Criteria } from './criteria';

type Times = Pick<Criteria, 'when' | 'from' | 'to'>;

export const ANY_TIME: Times = { when: undefined, from: undefined, to: undefined };

export function timesInWords({ when, from, to }: Times): string | undefined {
  if (when) return `in the ${PERIODS[when][0].toLowerCase()}`;
  return (from ?? to) && stretch(from, to);
}

interface PeriodProps {
  criteria: Criteria;
  onChange: (times: Times) => void;
}

export function Period({ criteria, onChange }: PeriodProps): ReactNode {
  const [isAsking, setAsking] = useState(false);
  const isRange = !!(criteria.from ?? criteria.to);
  return (
    <>
      <Select
        aria-label="Period"
        choices={{
          any: 'Any time',
          ...Object.fromEntries(labelsOf(PERIODS)),
          ...(isRange && { range: 'Chosen times' }),
          ask: 'Choose times…',
        }}
        value={isRange ? 'range' : (criteria.when ?? 'any')}
        onChange={({ target: { value } }) => {
          if (value === 'ask') setAsking(true);
          else onChange({ ...ANY_TIME, when: keyIn(PERIODS, value) });
        }}
      />
      {isAsking && (
        <ChooseTimes criteria={criteria} onChange={onChange} onClose={() => setAsking(false)} />
      )}
    </>
  );
}

function ChooseTimes(props: PeriodProps & { onClose: () => void }): ReactNode {
  const { criteria, onChange, onClose } = props;
  const start = startOf(criteria);
  const shown = (at?: string): string | undefined => at && isoMinute(new Date(at));
  return (
    <FormDialog
      title="Choose times"
      submit="Apply"
      isOfView
      onClose={onClose}
      run={(form) => {
        const [from, to] = [timeOf(form, 'from'), timeOf(form, 'to')];
        if (from && to && from >= to) {
          throw new FieldFault('to', 'The end must come after the start.');
        }
        onChange({ when: undefined, from, to });
        return undefined;
      }}
    >
      <p className="muted">
        {isAboutEvent(criteria) ? 'When the event happened.' : 'When the mail was accepted.'} Either
        end may be left open.
      </p>
      <div className="pair">
        <Field label="From" name="from" type="datetime-local" defaultValue={shown(start)} />
        <Field label="Until" name="to" type="datetime-local" defaultValue={shown(criteria.to)} />
      </div>
    </FormDialog>
  );
}
