import { useState, type ChangeEvent, type ReactNode } from 'react';
import { Field, SelectField } from '../ui/fields';
import { LivePreview } from './live-preview';
import { FIELDS, TARGETS, type Rule } from './rule-words';

const NAMES = ['field', 'header', 'match', 'gives', 'tag', 'value'] as const;
const BLANK = { field: 'login', header: '', match: '', gives: 'subaccount', tag: '', value: '' };
const CATEGORIES = {
  '': 'As the field has it',
  transactional: 'Transactional',
  marketing: 'Marketing',
};

type Draft = typeof BLANK;

/** What is left empty takes the API's default. A header's name is often copied with its colon. */
function ruleOf(draft: Record<string, unknown>): Partial<Draft> {
  const given = NAMES.map((name) => {
    const value = draft[name];
    const text = typeof value === 'string' ? value.trim() : '';
    return [name, name === 'header' ? text.replace(/:$/, '') : text];
  });
  return Object.fromEntries(given.filter(([, text]) => text)) as Partial<Draft>;
}

export const ruleIn = (form: FormData): Partial<Draft> => ruleOf(Object.fromEntries(form));

export function RuleFields({ saved }: { saved?: Rule }): ReactNode {
  const [draft, setDraft] = useState<Draft>({
    ...BLANK,
    ...saved,
    value: saved?.value.replace(/^\$0$/, '') ?? '',
  });
  const bound = (
    name: keyof Draft,
  ): {
    name: string;
    value: string;
    onChange: (event: ChangeEvent<{ value: string }>) => void;
  } => ({
    name,
    value: draft[name],
    // A value that suits one label does not suit another.
    onChange: ({ target }) =>
      setDraft({ ...draft, ...(name === 'gives' && { value: '' }), [name]: target.value }),
  });
  const [readsHeader, givesTag] = [draft.field === 'header', draft.gives === 'tag'];
  const rule = ruleOf({
    ...draft,
    header: readsHeader && draft.header,
    tag: givesTag && draft.tag,
  });
  const isComplete = !(readsHeader && !rule.header) && !(givesTag && !rule.tag);
  return (
    <>
      <div className="pair">
        <SelectField label="Reads" choices={FIELDS} {...bound('field')} />
        {readsHeader && (
          <Field
            label="Header's name"
            required
            autoCapitalize="off"
            placeholder="X-Customer"
            {...bound('header')}
          />
        )}
      </div>
      <Field
        label="If it is"
        autoCapitalize="off"
        placeholder="*"
        hint="A * stands for any text, as in *@customers.example. Letter case does not matter."
        {...bound('match')}
      />
      <div className="pair">
        <SelectField label="Gives" choices={TARGETS} {...bound('gives')} />
        {givesTag && (
          <Field
            label="Tag's name"
            required
            autoCapitalize="off"
            placeholder="customer"
            {...bound('tag')}
          />
        )}
      </div>
      {draft.gives === 'category' ? (
        <SelectField
          label="Value"
          choices={{
            ...CATEGORIES,
            ...(!(draft.value in CATEGORIES) && { [draft.value]: draft.value }),
          }}
          {...bound('value')}
        />
      ) : (
        <Field
          label="Value"
          autoCapitalize="off"
          hint="Leave it empty for the whole field. $1 stands for what the first * took, $2 for the second."
          {...bound('value')}
        />
      )}
      <LivePreview proposal={isComplete ? { rule, replaces: saved?.id } : undefined} />
    </>
  );
}
