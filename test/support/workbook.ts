import { strToU8, zipSync } from 'fflate';

const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const LINKS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

const FORMATS = ['General', '0.0%', 'yyyy\\-mm', '0.0&quot;%&quot;', '[Red]#,##0.00\\ &quot;USD&quot;'];
const formatted = (style) => (value) => ({ attributes: `s="${style}"`, xml: `<v>${value}</v>` });
export const [percentage, date, withPercentSign, money] = [1, 2, 3, 4].map(formatted);
export const errorCell = (name) => ({ attributes: 't="e"', xml: `<f>A1/B1</f><v>${name}</v>` });
export const formula = (text, saved) => ({
  attributes: typeof saved === 'string' ? 't="str"' : '',
  xml: `<f>${text}</f>${saved === undefined ? '' : `<v>${saved}</v>`}`,
});
export const sharedString = (index) => ({ attributes: 't="s"', xml: `<v>${index}</v>` });

function cellXml(value, column, row) {
  const place = `r="${String.fromCharCode(65 + column)}${row}"`;
  if (value === null) return '';
  if (typeof value === 'object') return `<c ${place} ${value.attributes}>${value.xml}</c>`;
  return typeof value === 'number'
    ? `<c ${place}><v>${value}</v></c>`
    : `<c ${place} t="inlineStr"><is><t>${value}</t></is></c>`;
}

function sheetXml({ rows = [], merged = [], hiddenLines = [] }) {
  const rowXml = (cells, i) =>
    `<row r="${i + 1}" hidden="${hiddenLines.includes(i + 1)}">${cells.map((value, k) => cellXml(value, k, i + 1)).join('')}</row>`;
  return `<worksheet xmlns="${MAIN}"><sheetData>${rows.map(rowXml).join('')}</sheetData><mergeCells>${merged.map((ref) => `<mergeCell ref="${ref}"/>`).join('')}</mergeCells></worksheet>`;
}

/**
 * The least of an .xlsx file, from `{ sheetName: rows }`. In place of its rows a sheet may be
 * `{ rows, state, type, merged, hiddenLines }`. `settings` and `strings` are XML for the workbook's own parts.
 */
export function workbook(named, { settings = '', strings = '' } = {}) {
  const sheets = Object.entries(named).map(([name, given], k) => ({
    name,
    id: `sheet${k + 1}`,
    state: 'visible',
    type: 'worksheet',
    ...(Array.isArray(given) ? { rows: given } : given),
  }));
  const links = [...sheets, { id: 'styles', type: 'styles' }, { id: 'strings', type: 'sharedStrings' }];
  const files = {
    'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${LINKS}">${settings}<sheets>${sheets.map(({ name, id, state }) => `<sheet name="${name}" state="${state}" r:id="${id}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links.map(({ id, type }) => `<Relationship Id="${id}" Type="${LINKS}/${type}" Target="${id}.xml"/>`).join('')}</Relationships>`,
    'xl/styles.xml': `<styleSheet><numFmts>${FORMATS.map((code, k) => `<numFmt numFmtId="${164 + k}" formatCode="${code}"/>`).join('')}</numFmts><cellStyleXfs><xf numFmtId="9"/></cellStyleXfs><cellXfs>${FORMATS.map((_, k) => `<xf numFmtId="${164 + k}"/>`).join('')}</cellXfs></styleSheet>`,
    'xl/strings.xml': `<sst>${strings}</sst>`,
    ...Object.fromEntries(sheets.map((sheet) => [`xl/${sheet.id}.xml`, sheetXml(sheet)])),
  };
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])));
}
