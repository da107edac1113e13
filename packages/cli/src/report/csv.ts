import { stringify } from 'csv-stringify/sync';

export type CsvRow = Readonly<Record<string, string | number | boolean | null | undefined>>;

/** RFC 4180. Text that a spreadsheet would run as a formula gets a leading apostrophe; numbers stay as they are. */
export function rowsToCsv(rows: readonly CsvRow[]): string {
  return stringify([...rows], {
    header: true,
    columns: [...new Set(rows.flatMap(Object.keys))],
    cast: {
      boolean: String,
      number: (value: number): string => (Number.isFinite(value) ? String(value) : ''),
      string: (text: string): string => (/^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(text) ? `'${text}` : text),
    },
    quoted_match: /[;\t\r]/,
  });
}
