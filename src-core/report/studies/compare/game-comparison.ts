import { group, sum } from 'd3-array';
import type { FigureChange } from '../../../analysis/compare/change';
import type { Quantity } from '../../../analysis/measures/measure';
import { isScalar, keysText, leading } from '../../../analysis/measures/quantities';
import { memberName } from '../../../game/model';
import { listed } from '../../../support/suggest';
import { amount } from '../../blocks';
import { chartId } from '../../game/charts';
import { dimensionsOf, heading } from '../../game/groups';
import { inHeadline, playerInWords, wordingIn } from '../../game/headline';
import { nameInFiles } from '../../game/tables';
import { withUnit, type Block } from '../../model';
import { capitalised } from '../../number-format';
import { bySizeOfChange, changeChart, changeList } from './change-lists';
import { changeTable, isClearChange, type Line, type Part, type Writing } from './change-table';

const MOST_CHARTS = 2;
const MOST_NAMED = 3;

/** The changes in the members of one name. */
interface Changes extends Quantity {
  lines: Line[];
}

/** A table for the figures with no index, and one for each of the rest. */
export function gamePart(figures: FigureChange[], { id, lineOf }: Writing): Part {
  const members = figures.flatMap((change) => (change.figure.member ? [{ change, ...change.figure.member }] : []));
  const all = [
    ...group(members, ({ quantity: { kind, name, indexes } }) => `${kind} ${name} ${indexes.length}`).values(),
  ].map((own): Changes => ({
    ...own[0].quantity,
    members: own.map(({ keys }) => [...keys]),
    lines: own.map(({ change, keys }) => lineOf(change, keysText(keys))),
  }));
  const first = leading(all);
  const isListed = ({ kind }: Changes): boolean => kind !== 'player';
  const scalars = all
    .filter((one) => isScalar(one) && isListed(one))
    .map(({ lines: [line], label, unit }) => ({ ...line, label: withUnit(label, unit) }));
  const players = all.filter((one) => !isListed(one));
  // The two sides may give one name different numbers of indexes.
  const idOf = (one: Changes): string =>
    `${id}-of-${nameInFiles(one)}${one.indexes.length > 1 ? `-${one.indexes.length}` : ''}`;
  const charts = first
    .flatMap((one) =>
      changeChart(
        `${id}-${chartId(one)}`,
        `${one.label}: change`,
        withUnit('Change', unitOfChange(one)),
        one.lines.filter(({ change }) => change !== null),
      ),
    )
    .slice(0, MOST_CHARTS);
  const lists = all
    .filter((one) => !isScalar(one) && isListed(one))
    .flatMap((one) =>
      changeList(idOf(one), one.label, heading(dimensionsOf(one)), one.lines, one.unit).map((list) => ({
        ...list,
        isFileOnly: one.kind === 'figure' && !first.includes(one),
      })),
    );
  const blocks: Block[] = [
    ...(scalars.length > 0 ? [changeTable(`${id}-figures`, 'Figures', 'Figure', scalars, undefined, true)] : []),
    ...charts,
    ...lists,
    ...changeList(`${id}-players`, "Players' objectives", 'Player', players.flatMap(playerLines), undefined),
  ];
  return { sentences: [finding(all), ...players.flatMap(succession)], blocks };
}

function unitOfChange({ unit }: Changes): string | undefined {
  return unit === '%' ? 'percentage points' : unit;
}

function playerLines({ name, members, lines }: Changes): Line[] {
  return lines.map((line, k) => ({ ...line, label: memberName(name, members[k]) }));
}

/** The verbs go with "would", since a label may be singular or plural. */
function finding(all: Changes[]): string {
  const wording = wordingIn(all);
  const clauses = inHeadline(all).flatMap((one, k) => {
    const line = bySizeOfChange(one.lines.filter(({ change }) => change !== null)).at(0);
    if (!line) return [];
    const subject = k === 0 && one.isLabelled ? capitalised(one.label) : wording(one);
    const change = line.change ?? 0;
    if (change === 0) return [`${subject} would not change`];
    if (!isClearChange(line)) return [`${subject} would change by less than the sampling error`];
    const size = amount(Math.abs(change), unitOfChange(one), line.errors?.change);
    const [verb, place] = [change > 0 ? 'rise' : 'fall', isScalar(one) ? '' : ` for ${line.label}`];
    return [`${subject} would ${verb} by ${size}${place}${one.lines.length > 1 ? ' (the largest change)' : ''}`];
  });
  return clauses.length > 0 ? `${listed(clauses)}.` : 'The two games have no leading figure in common.';
}

/** Where some players give way to others, as in a merger: their objectives together on each side. */
function succession(players: Changes): string[] {
  const [gone, come] = (['before', 'after'] as const).map((side) => {
    const other = side === 'before' ? 'after' : 'before';
    const own = playerLines(players).filter((line) => line[other] === undefined);
    const names = own.map(({ label }) => playerInWords(label));
    return { names, total: sum(own, (line) => Number(line[side])), error: sum(own, ({ errors }) => errors?.[side]) };
  });
  if (gone.names.length === 0 || come.names.length === 0) return [];
  const [before, after] = [gone, come].map(({ names, total, error }) => {
    const value = amount(total, undefined, error, [gone.total, come.total]);
    return `${value} for ${listed(names, MOST_NAMED)}${names.length > 1 ? ' together' : ''}`;
  });
  return [`The objective goes from ${before} to ${after}.`];
}
