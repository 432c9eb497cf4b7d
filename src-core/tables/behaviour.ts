import { ownerName } from '../scenario/resolve-owners';
import type { Entry, FirmSpec } from '../scenario/schema';
import { brief } from '../support/numbers';
import { quoted } from '../support/suggest';
import type { Field } from './fields';
import { present, type FirmRow } from './firm-rows';
import { RISK_FIELDS, riskIn } from './risk-columns';
import { conductNamed, yesOrNo } from './words';

type Stated<Conduct> = { conduct?: Conduct | number } & Pick<FirmSpec, 'mayStayOut' | 'risk'>;

/** Each row's conduct, attitude to risk and whether it may stay out. They belong to the owner, so all its rows get what one states. */
export function behavioursIn<Conduct extends Entry>(
  rows: FirmRow[],
  read: (row: FirmRow, field: Field) => Conduct | undefined,
): Stated<Conduct>[] {
  const conducts = agreed(rows, ['conduct', 'role'], (row) => conductIn(row, read));
  const choices = agreed(rows, ['mayStayOut'], mayStayOutIn);
  const risks = agreed(rows, RISK_FIELDS, (row) => riskIn(row, (field) => read(row, field)));
  return risks.map((risk, k) =>
    present({
      conduct: conducts[k],
      mayStayOut: choices[k] ? true : undefined,
      risk: risk === 'neutral' ? undefined : risk,
    }),
  );
}

function conductIn<Conduct extends Entry>(
  row: FirmRow,
  read: (row: FirmRow, field: Field) => Conduct | undefined,
): Conduct | number | undefined {
  const conduct = conductNamed(row.text('conduct')) ?? read(row, 'conduct');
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

/** A row that disagrees is blamed at the first of `fields` that it fills. */
function agreed<Value>(
  rows: FirmRow[],
  fields: readonly Field[],
  read: (row: FirmRow) => Value | undefined,
): (Value | undefined)[] {
  const owners = rows.map((row) => ownerName(row.identity()));
  const stated = new Map<string, { value: Value; line: number }>();
  rows.forEach((row, k) => {
    const [value, first] = [read(row), stated.get(owners[k])];
    if (value === undefined) return;
    if (!first) stated.set(owners[k], { value, line: row.raw.line });
    else if (JSON.stringify(first.value) !== JSON.stringify(value))
      row.fail(
        fields.find((field) => row.text(field) !== '') ?? fields[0],
        `This belongs to the owner, ${quoted(owners[k])}, and line ${first.line} says otherwise. Make the rows agree, or state it on one only.`,
      );
  });
  return owners.map((owner) => stated.get(owner)?.value);
}
