import { isOut } from '../../outcome/entry';
import { producing } from '../../outcome/outcome';
import { ownerName } from '../../scenario/resolve-owners';
import type { MarketScenario } from '../../scenario/schema';
import { sum } from '../../support/numbers';
import { counted } from '../../support/numerals';
import { listed } from '../../support/suggest';
import { amount, figure } from '../blocks';
import type { Figure } from '../model';
import { hasPlants } from '../owners';
import { ofLeader } from '../reading';
import { leadersClause, totalOutputText, type EarlierMove } from '../sections/headline';
import { censusOf, regimeWords } from './entry';
import { CAPACITY, MOVES, OUTPUT, totalMove } from './moves';
import { leadersIn, type MarketReading } from './reading';

const MOST_NAMED = 4;
const WORDING = { verb: 'produce', part: 'of the market', whole: 'the whole market' };

export function marketQuestion({ firms, timing = 'commit' }: MarketScenario): string {
  const leaders = [...new Set(firms.filter(({ role }) => role === 'leader').map(ownerName))];
  if (leaders.length === 0) return 'How much does each firm produce when none moves first, and at what price?';
  return `How much should ${listed(leaders, MOST_NAMED)} ${MOVES[timing].deed}, and what price follows?`;
}

export function marketHeadline(reading: MarketReading): string {
  const { price, totals, plants, leaders, units, isUncertain, move, attitudes } = reading;
  const atPrice = `at ${isUncertain ? 'an expected' : 'a'} price of ${amount(price, units.price, totals.errors.price)}`;
  const risk = attitudes.size > 0 ? ' and its risk' : '';
  if (totals.quantity === 0)
    return plants.some(isOut)
      ? `Nobody produces: no firm would cover its costs${risk}.`
      : `Nobody produces: even the first unit would sell ${atPrice}, too little to cover its cost${risk}.`;

  const ending = `${atPrice}${entryClause(reading)}.`;
  if (leaders.length === 0)
    return `With no leader, ${whoProduces(reading)} ${totalOutputText(reading, ' in all')}, ${ending}`;
  if (totals.leaderQuantity !== 0 || totalMove(reading, move) !== 0)
    return `${leadersClause(reading, WORDING, earlierMove(reading))} ${ending}`;
  const subject = leaders.length === 1 ? `${leaders[0].name} does` : 'Every leader does';
  const course = leadersIn(reading).length === 0 ? 'stay out' : move === CAPACITY ? 'build nothing' : 'make nothing';
  return `${subject} best to ${course}; the followers produce ${totalOutputText(reading)} ${ending}`;
}

function earlierMove(reading: MarketReading): EarlierMove | undefined {
  const { move, units, totals } = reading;
  if (move === OUTPUT) return undefined;
  const size = totalMove(reading, move);
  const text = amount(size, units.quantity, move.errorIn(reading), [totals.leaderQuantity ?? 0]);
  const what = size === 0 ? 'nothing' : move === CAPACITY ? `a capacity of ${text}` : text;
  return { size, words: { third: move.verb.third(what), plain: move.verb.plain(what) } };
}

function whoProduces({ plants }: MarketReading): string {
  const active = sum(plants.map((plant) => (plant.state === 'idle' ? 0 : producing(plant))));
  const kind = hasPlants(plants) ? 'plant' : 'firm';
  return active === 1 ? `one ${kind} produces` : `${counted(active)} ${kind}s produce`;
}

function entryClause({ entry }: MarketReading): string {
  if (!entry) return '';
  if (entry.regime !== null) return `; entry is ${regimeWords(entry)}`;
  const { out } = censusOf(entry);
  if (out === 0) return '';
  return out === 1 ? '; one candidate stays out' : `; ${counted(out)} candidates stay out`;
}

/** The key figure of a move that is not the leaders' output itself. */
export function moveFigures(reading: MarketReading): Figure[] {
  const { move, leaders, units } = reading;
  if (move === OUTPUT || leaders.length === 0) return [];
  const extra = { unit: units.quantity, error: move.errorIn(reading) };
  return [figure(move.keys.ofLeaders, ofLeader(reading, move.noun), totalMove(reading, move), extra)];
}
