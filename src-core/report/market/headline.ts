import { observes } from '../../market/model';
import { producing } from '../../market/result';
import { sum } from '../../support/numbers';
import { listed } from '../../support/suggest';
import { amount } from '../blocks';
import { isOut, leadersIn, leadersOf, leaderTotal, type Outcome } from '../firms';
import { CAPACITY, OUTPUT, totalMove } from './moves';
import { formatNumber } from '../number-format';
import { hasPlants } from '../owners';
import type { Setting } from './setting';
import { censusOf, regimeWords } from './entry';

const MOST_LEADERS_NAMED = 3;

export function marketHeadline(outcome: Outcome, setting: Setting): string {
  const { units, isUncertain, move, timing, attitudes } = setting;
  const { quantity, price, firms } = outcome;
  const errors = outcome.standardErrors ?? {};
  const total = amount(quantity, units.quantity, errors.quantity);
  const atPrice = `at ${isUncertain ? 'an expected' : 'a'} price of ${amount(price, units.price, errors.price)}`;
  const risk = attitudes.size > 0 ? ' and its risk' : '';
  if (quantity === 0)
    return firms.some(isOut)
      ? `Nobody produces: no firm would cover its costs${risk}.`
      : `Nobody produces: even the first unit would sell ${atPrice}, too little to cover its cost${risk}.`;

  const [leaders, present] = [leadersOf(outcome), leadersIn(outcome)];
  const onAverage = isUncertain && observes(timing, 'leader') ? ' on average' : '';
  const ending = `${atPrice}${entryClause(outcome)}.`;
  if (leaders.length === 0) return `With no leader, ${whoProduces(outcome)} ${total} in all${onAverage}, ${ending}`;
  const [output, profit] = [leaderTotal(outcome, 'quantity'), leaderTotal(outcome, 'profit')];
  const moved = totalMove(outcome, move);
  if (output === 0 && moved === 0) {
    const subject = leaders.length === 1 ? `${leaders[0].name} does` : 'Every leader does';
    return `${subject} best to ${present.length === 0 ? 'stay out' : move === CAPACITY ? 'build nothing' : 'make nothing'}; the followers produce ${total} ${ending}`;
  }
  const share =
    output < quantity * (1 - 1e-12)
      ? `${formatNumber(output / quantity, 'percent', (errors.leaderQuantity ?? 0) / quantity)} of the market`
      : 'the whole market';
  const names =
    present.length > MOST_LEADERS_NAMED
      ? `${formatNumber(present.length, 'whole')} leaders`
      : listed(present.map(({ name }) => name));
  const [together, s] = present.length > 1 ? ['together ', ''] : ['', 's'];
  const size = moved === 0 ? 'nothing' : amount(moved, units.quantity, move.errorIn(outcome), [output]);
  const first =
    move === OUTPUT
      ? ''
      : `${move.verb[s ? 'third' : 'plain'](move === CAPACITY && moved > 0 ? `a capacity of ${size}` : size)}, `;
  return `${names} ${together}${first}produce${s} ${amount(output, units.quantity, errors.leaderQuantity, [moved])}${onAverage}, ${share}, and ${isUncertain ? 'expect' : 'make'}${s} a ${profit < 0 ? 'loss' : 'profit'} of ${amount(Math.abs(profit), units.money, errors.leaderProfit)} ${ending}`;
}

function whoProduces({ firms }: Outcome): string {
  const active = sum(firms.map((firm) => (firm.state === 'idle' ? 0 : producing(firm))));
  const kind = hasPlants(firms) ? 'plant' : 'firm';
  return active === 1 ? `one ${kind} produces` : `${formatNumber(active, 'whole')} ${kind}s produce`;
}

function entryClause({ entry }: Outcome): string {
  if (!entry) return '';
  if (entry.regime !== null) return `; entry is ${regimeWords(entry)}`;
  const { out } = censusOf(entry);
  if (out === 0) return '';
  return out === 1 ? '; one candidate stays out' : `; ${formatNumber(out, 'whole')} candidates stay out`;
}
