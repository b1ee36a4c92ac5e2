import { type ReactNode, useState } from 'react';

import { figure } from './format';
import { Blank } from './notice';

type Value = string | number | null | undefined;

export interface Column<Row> {
  heading: string;
  /** What is sorted and searched, and shown unless there is a `cell`. */
  value?: (row: Row) => Value;
  /** Makes it a column of figures. */
  decimals?: number;
  cell?: (row: Row) => ReactNode;
  /** `wide` takes the room that is left, and `tight` never wraps. */
  fit?: 'wide' | 'tight';
}

interface TableProps<Row> {
  rows: readonly Row[];
  columns: Column<NoInfer<Row>>[];
  /** What it means that there are no rows. */
  empty: string;
  keyOf?: (row: Row) => string | number;
  classOf?: (row: Row) => string | undefined;
  pageSize?: number;
}

interface Order {
  column: number;
  sense: 1 | -1;
}

const collator = new Intl.Collator('en', { numeric: true });

function compare(a: Value, b: Value): number {
  if (typeof a === 'string' || typeof b === 'string') return collator.compare(String(a ?? ''), String(b ?? ''));
  return (a ?? -Number.MAX_VALUE) - (b ?? -Number.MAX_VALUE);
}

function arranged<Row>(rows: readonly Row[], columns: Column<Row>[], search: string, order?: Order): readonly Row[] {
  const wanted = search.trim().toLowerCase();
  const texts = columns.filter(({ decimals }) => decimals === undefined);
  const matches = (row: Row) =>
    texts.some(({ value }) =>
      String(value?.(row) ?? '')
        .toLowerCase()
        .includes(wanted),
    );
  const found = wanted ? rows.filter(matches) : rows;
  const value = order && columns[order.column].value;
  return value ? found.toSorted((a, b) => order.sense * compare(value(a), value(b))) : found;
}

function cellOf<Row>({ cell, value, decimals }: Column<Row>, row: Row): ReactNode {
  if (cell) return cell(row);
  const shown = value?.(row);
  return decimals === undefined || typeof shown === 'string' ? shown : figure(shown, decimals);
}

const classOfColumn = <Row,>({ decimals, fit }: Column<Row>) => (decimals === undefined ? fit : 'figures');

function Headings<Row>(props: { columns: Column<Row>[]; order?: Order; onOrder: (order?: Order) => void }) {
  const { columns, order, onOrder } = props;
  return columns.map((column, k) => {
    const sense = order?.column === k ? order.sense : undefined;
    const first = column.decimals === undefined ? 1 : -1;
    const next: Order | undefined =
      sense === -first ? undefined : { column: k, sense: sense ? (-first as 1 | -1) : first };
    return (
      <th key={k} className={classOfColumn(column)} aria-sort={sense && (sense > 0 ? 'ascending' : 'descending')}>
        {column.value ? <button onClick={() => onOrder(next)}>{column.heading}</button> : column.heading}
      </th>
    );
  });
}

/** Sorts by any column. A long one shows a page of rows at first, and can be searched. */
export function Table<Row>({ rows, columns, empty, keyOf, classOf, pageSize = 15 }: TableProps<Row>) {
  const [order, setOrder] = useState<Order>();
  const [search, setSearch] = useState('');
  const [most, setMost] = useState(pageSize);
  if (rows.length === 0) return <Blank>{empty}</Blank>;
  const found = arranged(rows, columns, search, order);
  const shown = found.slice(0, most);
  return (
    <div className="table">
      <div className="table-rows">
        <table>
          <thead>
            <tr>
              <Headings columns={columns} order={order} onOrder={setOrder} />
            </tr>
          </thead>
          <tbody>
            {shown.map((row, k) => (
              <tr key={keyOf?.(row) ?? k} className={classOf?.(row)}>
                {columns.map((column, c) => (
                  <td key={c} className={classOfColumn(column)}>
                    {cellOf(column, row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {(rows.length > pageSize || search !== '') && (
        <footer>
          <input
            type="search"
            placeholder="Filter rows"
            aria-label="Filter rows"
            value={search}
            onChange={({ target }) => setSearch(target.value)}
          />
          <span className="muted">
            {found.length > 0 ? `${shown.length} of ${figure(found.length)}` : 'No row matches.'}
          </span>
          {found.length > most && <button onClick={() => setMost(most + 100)}>Show more</button>}
        </footer>
      )}
    </div>
  );
}
