import { isOut } from '../../outcome/entry';
import { listed } from '../../support/suggest';
import { amount } from '../blocks';
import { totalFigure } from '../columns';
import type { Figure } from '../model';
import { formatNumber } from '../number-format';
import { expected, variesFor, type Reading } from '../reading';

const MOST_LEADERS_NAMED = 3;
/** As many as fit one line of the window. Those left out are under Welfare too. */
const MOST_KEY_FIGURES = 5;

/** `first` are those of the kind's own. */
export function keyFigures(reading: Reading, first: Figure[] = []): Figure[] {
  const { totals } = reading;
  const price = totalFigure(reading, 'price');
  const whereFinite = (key: 'leaderQuantity' | 'leaderProfit' | 'welfare'): Figure[] =>
    totals[key] === null ? [] : [totalFigure(reading, key)];
  // Emissions take the places of the leader's output and the HHI, and a cap's price that of its profit.
  const [emits, isCapped] = [totals.emissions !== undefined, totals.carbonCap !== undefined];
  return [
    ...first,
    ...(emits ? [] : whereFinite('leaderQuantity')),
    ...(isCapped ? [] : whereFinite('leaderProfit')),
    ...(totals.price === null ? [] : [{ ...price, label: expected(price.label, reading) }]),
    totalFigure(reading, 'quantity'),
    ...(emits ? [totalFigure(reading, 'emissions')] : []),
    ...(isCapped ? [totalFigure(reading, 'carbonPrice')] : []),
    ...(totals.hhi === undefined || emits ? [] : [totalFigure(reading, 'hhi')]),
    ...whereFinite('welfare'),
  ].slice(0, MOST_KEY_FIGURES);
}

/** A kind's words for what firms do, and for a part and the whole of what all of them do. */
export interface Wording {
  verb: string;
  part: string;
  whole: string;
}

/** What the leaders do before they produce: its size, and its words after one name and after several. */
export interface EarlierMove {
  size: number;
  words: Record<'third' | 'plain', string>;
}

/** The leaders' output, its share and their profit. */
export function leadersClause(reading: Reading, { verb, part, whole }: Wording, earlier?: EarlierMove): string {
  const { totals, units, isUncertain } = reading;
  const { quantity, errors } = totals;
  const [output, profit] = [totals.leaderQuantity ?? 0, totals.leaderProfit ?? 0];
  const names = reading.leaders.filter((leader) => !isOut(leader)).map(({ name }) => name);
  const who = names.length > MOST_LEADERS_NAMED ? `${formatNumber(names.length, 'whole')} leaders` : listed(names);
  const [together, s] = names.length > 1 ? ['together ', ''] : ['', 's'];
  const first = earlier ? `${earlier.words[s ? 'third' : 'plain']}, ` : '';
  const size = amount(output, units.quantity, errors.leaderQuantity, earlier && [earlier.size]);
  const share =
    output < quantity * (1 - 1e-12)
      ? `${formatNumber(output / quantity, 'percent', (errors.leaderQuantity ?? 0) / quantity)} ${part}`
      : whole;
  const earns = `${isUncertain ? 'expect' : 'make'}${s} a ${profit < 0 ? 'loss' : 'profit'} of ${amount(Math.abs(profit), units.money, errors.leaderProfit)}`;
  return `${who} ${together}${first}${verb}${s} ${size}${variesFor('leader', reading) ? ' on average' : ''}, ${share}, and ${earns}`;
}

export function totalOutputText(reading: Reading, ending = ''): string {
  const { totals, units } = reading;
  const size = amount(totals.quantity, units.quantity, totals.errors.quantity);
  return `${size}${ending}${variesFor('follower', reading) ? ' on average' : ''}`;
}
