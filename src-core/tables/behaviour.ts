import { ownerName } from '../scenario/resolve-owners';
import type { Entry, FirmSpec } from '../scenario/schema';
import { brief } from '../support/numbers';
import { quoted } from '../support/suggest';
import { present, type FirmRow } from './firm-rows';
import { conductNamed, yesOrNo } from './words';

type Stated<Conduct> = { conduct?: Conduct | number; mayStayOut?: FirmSpec['mayStayOut'] };

/** Each row's conduct and whether it may stay out. They belong to the owner, so all its rows get what one states. */
export function behavioursIn<Conduct extends Entry>(
  rows: FirmRow[],
  readConduct: (row: FirmRow) => Conduct | undefined,
): Stated<Conduct>[] {
  const conducts = agreed(rows, 'conduct', (row) => conductIn(row, readConduct));
  const choices = agreed(rows, 'mayStayOut', mayStayOutIn);
  return rows.map((_, k) => present({ conduct: conducts[k], mayStayOut: choices[k] ? true : undefined }));
}

function conductIn<Conduct extends Entry>(
  row: FirmRow,
  readConduct: (row: FirmRow) => Conduct | undefined,
): Conduct | number | undefined {
  const conduct = conductNamed(row.text('conduct')) ?? readConduct(row);
  if (typeof conduct === 'number' && !(conduct >= 0 && conduct <= 1))
    row.fail('conduct', `Conduct runs from 0 (a price taker) to 1 (Cournot), and cannot be ${brief(conduct)}.`);
  switch (row.role()) {
    case 'leader':
      if ((conduct ?? 1) !== 1) row.fail('conduct', 'Conduct is for followers. Leave it empty for a leader.');
      return undefined;
    case 'price taker':
      if ((conduct ?? 0) !== 0)
        row.fail('conduct', 'A price taker has a conduct of 0. Leave this empty, or make its role follower.');
      return 0;
    case 'follower':
      return conduct;
  }
}

function mayStayOutIn(row: FirmRow): boolean | undefined {
  const text = row.label('mayStayOut');
  if (text === undefined) return undefined;
  return yesOrNo(text) ?? row.fail('mayStayOut', `${quoted(text)} should be yes or no.`);
}

function agreed<Value>(
  rows: FirmRow[],
  field: 'conduct' | 'mayStayOut',
  read: (row: FirmRow) => Value | undefined,
): (Value | undefined)[] {
  const owners = rows.map((row) => ownerName(row.identity()));
  const stated = new Map<string, { value: Value; line: number }>();
  rows.forEach((row, k) => {
    const [value, first] = [read(row), stated.get(owners[k])];
    if (value === undefined) return;
    if (!first) stated.set(owners[k], { value, line: row.raw.line });
    else if (first.value !== value)
      row.fail(
        row.text(field) === '' ? 'role' : field,
        `This belongs to the owner, ${quoted(owners[k])}, and line ${first.line} says otherwise. Make the rows agree, or state it on one only.`,
      );
  });
  return owners.map((owner) => stated.get(owner)?.value);
}
