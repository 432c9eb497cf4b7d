import { unzipSync } from 'fflate';
import readExcelFile from 'read-excel-file/universal';
import { InputError } from '../support/errors';
import { LIMITS } from '../support/limits';

/** Sheets are wordy XML, so they may unpack to several times the limit for a file. */
const MOST_UNPACKED_BYTES = 4 * LIMITS.fileBytes;

export async function readSheets(bytes: Uint8Array): Promise<{ name: string; rows: (string | number)[][] }[]> {
  let unpacked = 0;
  unzipSync(bytes, { filter: ({ originalSize }) => (unpacked += originalSize) < 0 });
  if (unpacked > MOST_UNPACKED_BYTES)
    throw InputError.at([], `The workbook unpacks to more than the limit of ${MOST_UNPACKED_BYTES / 1e6} MB.`);

  const plain = (cell: unknown): string | number => {
    if (typeof cell === 'number' || typeof cell === 'string') return cell;
    if (cell instanceof Date)
      return Number.isNaN(cell.getTime()) ? '#DATE' : cell.toISOString().replace('T00:00:00.000Z', '');
    return typeof cell === 'boolean' ? String(cell).toUpperCase() : '';
  };
  const sheets = await readExcelFile(new Uint8Array(bytes).buffer);
  return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(plain)) }));
}
