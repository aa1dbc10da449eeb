import './table.css';
import { ArrowDown } from 'lucide-react';
import type { ReactNode } from 'react';
import type { List } from '../api/queries';
import { Loaded, More } from './states';

export interface Column<Row> {
  label: string;
  cell: (row: Row) => ReactNode;
  /**
   * `main` and `text` share the room that is left, and the others take what they need. On a phone
   * a row is a block: `main` leads it, and a `number` or a `fact` is labelled.
   */
  kind?: 'main' | 'text' | 'number' | 'fact' | 'actions';
  sort?: { isCurrent: boolean; choose: () => void };
}

interface TableProps<Row> {
  label: string;
  columns: Column<Row>[];
  keyOf: (row: Row) => string;
}

/** A link or button with the class `row-link` covers its whole row. */
export function Table<Row>({
  label,
  columns,
  keyOf,
  rows,
}: TableProps<Row> & { rows: Row[] }): ReactNode {
  return (
    <table aria-label={label}>
      <thead>
        <tr>
          {columns.map(({ label, kind, sort }) => (
            <th
              key={label}
              scope="col"
              className={kind}
              aria-sort={sort?.isCurrent ? 'descending' : undefined}
            >
              {sort ? (
                <button type="button" onClick={sort.choose}>
                  {sort.isCurrent && <ArrowDown />}
                  {label}
                </button>
              ) : (
                <span className={kind === 'actions' ? 'unseen' : undefined}>{label}</span>
              )}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)} data-row={keyOf(row)}>
            {columns.map(({ label, kind, cell }) => (
              <td key={label} className={kind} data-label={label}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function ListTable<Row>({
  list,
  empty,
  ...table
}: TableProps<Row> & { list: List<Row>; empty: ReactNode }): ReactNode {
  return (
    <div className="card">
      <Loaded query={list}>
        {(rows) => (rows.length > 0 ? <Table {...table} rows={rows} /> : empty)}
      </Loaded>
      <More list={list} />
    </div>
  );
}
