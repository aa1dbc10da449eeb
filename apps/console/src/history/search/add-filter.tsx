import { ListFilter } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { FormAction } from '../../ui/action';
import { FieldFault } from '../../ui/faults';
import { Field as Input, SelectField } from '../../ui/fields';
import { textOf } from '../../ui/form-data';
import { useOwnSubaccount } from '../own-subaccount';
import { FIELDS, withFilter, type Field, type Filters } from './fields';

interface AddFilterProps {
  fields: readonly Field[];
  filters: Filters;
  onChange: (filters: Filters) => void;
}

export function AddFilter({ fields, filters, onChange }: AddFilterProps): ReactNode {
  const isLimited = useOwnSubaccount() !== undefined;
  const offered = fields.filter(
    (field) => !FIELDS[field].isUnlisted && !(isLimited && field === 'subaccount_id'),
  );
  return (
    <FormAction
      label="Filter"
      icon={ListFilter}
      title="Add a filter"
      submit="Add"
      isOfView
      run={(form) => {
        const [field, value] = [textOf(form, 'field') as Field, textOf(form, 'value')];
        if (FIELDS[field].shape?.test(value) === false)
          throw new FieldFault('value', 'No mail could match this. Write it as the hint says.');
        onChange(withFilter(filters, field, value));
        return undefined;
      }}
    >
      <FieldAndValue fields={offered} />
    </FormAction>
  );
}

function FieldAndValue({ fields }: { fields: Field[] }): ReactNode {
  const [field, setField] = useState(fields[0] ?? 'address');
  const { choices, hint } = FIELDS[field];
  return (
    <>
      <SelectField
        label="Field"
        name="field"
        choices={Object.fromEntries(fields.map((each) => [each, FIELDS[each].label]))}
        value={field}
        onChange={({ target }) => setField(target.value as Field)}
      />
      {choices ? (
        <SelectField key={field} label="Value" name="value" choices={choices} />
      ) : (
        <Input label="Value" name="value" maxLength={512} required hint={hint} />
      )}
    </>
  );
}
