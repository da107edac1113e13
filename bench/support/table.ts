export const percent = (share: number, digits = 0): string =>
  Number.isNaN(share) ? '-' : `${(100 * share).toFixed(digits)}%`;
export const milliseconds = (ms: number): string => (Number.isNaN(ms) ? '-' : `${Math.round(ms)} ms`);
export const megabits = (bitrate: number): string => `${(bitrate / 1e6).toFixed(2)} Mbit/s`;

/** Markdown that also reads well in a terminal. The first `labels` columns are text, and the rest figures. */
export function formatTable(head: readonly string[], rows: readonly (readonly string[])[], labels = 1): string {
  const widths = head.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string =>
    cell[column < labels ? 'padEnd' : 'padStart'](widths[column] ?? 0);
  const rule = widths.map((width, column) => '-'.repeat(width - 1) + (column < labels ? '-' : ':'));
  return [head, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}
