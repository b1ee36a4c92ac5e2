export type Cell = string | number | boolean | null | undefined;

export interface Column {
  /** With its unit, such as "Flow MW". */
  heading: string;
  /** Decimals shown to people. CSV keeps them all. */
  decimals?: number;
}

export interface Table {
  /** In lower case with hyphens: the name of its CSV file. */
  name: string;
  title: string;
  columns: Column[];
  rows: Cell[][];
}

/** A table with one row for each item, from columns written as [heading, cell, decimals]. */
export function tableOf<Item>(
  name: string,
  title: string,
  items: readonly Item[],
  columns: [heading: string, cell: (item: Item) => Cell, decimals?: number][],
): Table {
  return {
    name,
    title,
    columns: columns.map(([heading, , decimals]) => ({ heading, decimals })),
    rows: items.map((item) => columns.map(([, cell]) => cell(item))),
  };
}
