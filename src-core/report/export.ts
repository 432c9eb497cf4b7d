import type { CsvDialect } from './formats/csv';
import type { Report } from './model';
import type { PaperSize } from './formats/pdf-document';

export type ExportOptions = { format: 'csv'; dialect?: CsvDialect } | { format: 'pdf'; paper?: PaperSize };

/** The writers load only when asked for, so that the command line starts at once. */
export async function exportReport(report: Report, options: ExportOptions): Promise<Uint8Array> {
  if (options.format === 'pdf') return (await import('./formats/pdf')).toPdf(report, options.paper);
  return new TextEncoder().encode((await import('./formats/csv')).toCsv(report, options.dialect));
}
