import { ownerName, rowsByOwner } from '../scenario/resolve-owners';
import type { Entry, FirmSpec } from '../scenario/schema';
import { brief } from '../support/numbers';
import { quoted } from '../support/suggest';
import type { Field } from './fields';
import { present, type FirmRow } from './firm-rows';
import { RISK_FIELDS, riskIn } from './risk-columns';
import { conductNamed, yesOrNo, type Role } from './words';

type Stated<Conduct> = { conduct?: Conduct | number } & Pick<FirmSpec, 'role' | 'mayStayOut' | 'risk'>;

/** Each row's role, conduct, attitude to risk and whether it may stay out. They belong to the owner, so all its rows get what one states. */
export function behavioursIn<Conduct extends Entry>(
  rows: FirmRow[],
  read: (row: FirmRow, field: Field) => Conduct | undefined,
): Stated<Conduct>[] {
  const roles = agreed(rows, ['role'], (row) => (row.label('role') === undefined ? undefined : row.identity().role));
  const conducts = agreed(rows, ['conduct', 'role'], (row, k) =>
    conductIn(row, roles[k] === 'leader' ? 'leader' : row.role(), read),
  );
  requireSoundCounts(rows, roles, read);
  const choices = agreed(rows, ['mayStayOut'], mayStayOutIn);
  const risks = agreed(rows, RISK_FIELDS, (row) => riskIn(row, (field) => read(row, field)));
  return risks.map((risk, k) =>
    present({
      role: roles[k],
      conduct: conducts[k],
      mayStayOut: choices[k] ? true : undefined,
      risk: risk === 'neutral' ? undefined : risk,
    }),
  );
}

function requireSoundCounts(
  rows: FirmRow[],
  roles: FirmSpec['role'][],
  read: (row: FirmRow, field: Field) => Entry | undefined,
): void {
  for (const own of rowsByOwner(rows.map((row) => row.identity())).values())
    for (const k of own)
      if (Number(read(rows[k], 'count')) > 1 && (roles[k] === 'leader' || own.length > 1))
        rows[k].fail(
          'count',
          'A count stands for independent followers, so it cannot go with the role of leader or a shared owner.',
        );
}

function conductIn<Conduct extends Entry>(
  row: FirmRow,
  role: Role,
  read: (row: FirmRow, field: Field) => Conduct | undefined,
): Conduct | number | undefined {
  const conduct = conductNamed(row.text('conduct')) ?? read(row, 'conduct');
  if (typeof conduct === 'number' && !(conduct >= 0 && conduct <= 1))
    row.fail('conduct', `Conduct runs from 0 (a price taker) to 1 (Cournot), and cannot be ${brief(conduct)}.`);
  switch (role) {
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
  read: (row: FirmRow, k: number) => Value | undefined,
): (Value | undefined)[] {
  const owners = rows.map((row) => ownerName(row.identity()));
  const stated = new Map<string, { value: Value; line: number }>();
  rows.forEach((row, k) => {
    const [value, first] = [read(row, k), stated.get(owners[k])];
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
