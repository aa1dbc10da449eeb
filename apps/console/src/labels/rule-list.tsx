import { ArrowDown, ArrowUp, Plus, Tags } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../api/request';
import { useMay } from '../session/session';
import { Action, FormAction } from '../ui/action';
import { Section } from '../ui/page';
import { Empty } from '../ui/states';
import { Table, type Column } from '../ui/table';
import { LivePreview } from './live-preview';
import { RuleFields, ruleIn } from './rule-fields';
import { fieldOf, targetOf, type Rule } from './rule-words';

const RULES = '/v1/labels/rules';

type Row = Rule & { position: number; canMove: boolean };

const COLUMNS: Column<Row>[] = [
  {
    label: 'Gives',
    kind: 'main',
    cell: (rule) => (
      <span className="rule-part">
        <strong>
          {rule.position}. <bdi>{targetOf(rule)}</bdi>
        </strong>{' '}
        {rule.value === '$0' ? 'as the field has it' : <code>{rule.value}</code>}
      </span>
    ),
  },
  {
    label: 'When',
    kind: 'text',
    cell: (rule) => (
      <span className="rule-part">
        <bdi>{fieldOf(rule)}</bdi> is {rule.match === '*' ? 'anything' : <code>{rule.match}</code>}
      </span>
    ),
  },
];
const ACTIONS: Column<Row> = {
  label: 'Actions',
  kind: 'actions',
  cell: (rule) => <RuleActions row={rule} />,
};

export function RuleList({ rules }: { rules: Rule[] }): ReactNode {
  const mayChange = useMay('manage');
  const add = (
    <FormAction
      label="Add a rule"
      icon={Plus}
      title="Add a rule"
      submit="Add the rule"
      run={(form) =>
        call('POST', RULES, { body: ruleIn(form) }).then(
          () => 'Added. It applies to what is read from now on.',
        )
      }
    >
      <RuleFields />
    </FormAction>
  );
  return (
    <Section
      title="Rules"
      about="For each label, the first rule that matches counts, and a rule outranks a header. To label stored mail anew, import its log again as a backfill."
      actions={mayChange && add}
    >
      <div className="card">
        {rules.length > 0 ? (
          <Table
            label="Rules"
            columns={mayChange ? [...COLUMNS, ACTIONS] : COLUMNS}
            rows={rules.map((rule, index) => ({
              ...rule,
              position: index + 1,
              canMove: rules.length > 1,
            }))}
            keyOf={({ id }) => id}
          />
        ) : (
          <Empty icon={Tags} title="There are no rules">
            <p>
              One rule can give every customer's mail its subaccount, from the login that sent it.
            </p>
          </Empty>
        )}
      </div>
    </Section>
  );
}

function RuleActions({ row }: { row: Row }): ReactNode {
  const { id, position, canMove, ...rule } = row;
  // One button for both, so that it keeps the focus when its rule reaches the top.
  const [way, Arrow, to] = position > 1 ? ['up', ArrowUp, position - 1] : ['down', ArrowDown, 2];
  const url = `${RULES}/${id}`;
  return (
    <div className="row rule-actions">
      {canMove && (
        <Action
          label={`Move ${way}`}
          aria-label={`Move ${way} rule ${position}`}
          icon={Arrow}
          kind="quiet"
          run={() =>
            call('PUT', url, { body: { ...rule, position: to } }).then(
              () => `It is now rule ${to}.`,
            )
          }
        />
      )}
      <FormAction
        label="Edit"
        aria-label={`Edit rule ${position}`}
        kind="quiet"
        title={`Edit rule ${position}`}
        submit="Save"
        run={(form) =>
          call('PUT', url, { body: ruleIn(form) }).then(
            () => 'Saved. It applies to what is read from now on.',
          )
        }
      >
        <RuleFields saved={row} />
      </FormAction>
      <FormAction
        label="Remove"
        aria-label={`Remove rule ${position}`}
        kind="quiet"
        title={`Remove rule ${position}?`}
        submit="Remove"
        isDangerous
        run={() => call('DELETE', url).then(() => 'Removed the rule.')}
      >
        <p>Stored mail keeps the labels that it gave.</p>
        <LivePreview proposal={{ replaces: id }} />
      </FormAction>
    </div>
  );
}
