import { byKind, type ByKind } from '../../scenario/kinds';
import type { Scenario } from '../../scenario/schema';
import { InputError, type Path } from '../../support/errors';
import { didYouMean, listed, quoted } from '../../support/suggest';
import { gameMeasures, namedMeasure, programMeasures } from './game-measures';
import type { Measure } from './measure';
import { outcomeMeasures, outcomeSize, ownerMeasure } from './outcome-measures';
import type { Oligopoly } from '../markets';

interface Measures {
  listed: () => Measure[];
  /** One that may be asked for by name although it is not offered. */
  unlisted?: (id: string) => Measure | undefined;
  /** What an answer and its line of a sweep's table take of memory, in rows of a market's firms. */
  answerSize: number;
}

const ofOligopoly = (oligopoly: Oligopoly): Measures => ({
  listed: () => outcomeMeasures(oligopoly),
  unlisted: (id) => ownerMeasure(oligopoly, id),
  answerSize: outcomeSize(oligopoly),
});

const MEASURES: ByKind<Measures> = {
  market: ofOligopoly,
  network: ofOligopoly,
  program: (program) => ({ listed: () => programMeasures(program), answerSize: program.variables.length }),
  game: (game) => ({
    listed: () => gameMeasures(game),
    unlisted: (id) => namedMeasure(game, id),
    answerSize: gameMeasures(game).length,
  }),
};

export function measuresOf(scenario: Scenario): Measure[] {
  return byKind(MEASURES, scenario).listed();
}

export function answerSizeOf(scenario: Scenario): number {
  return byKind(MEASURES, scenario).answerSize;
}

/** Without an id: the price of a market, a network's average price, a program's objective, or a game's first figure. */
export function findMeasure(scenario: Scenario, id: string | undefined, path: Path): Measure {
  const measures = measuresOf(scenario);
  if (id === undefined) return measures[0];
  const found = measures.find((measure) => measure.id === id) ?? byKind(MEASURES, scenario).unlisted?.(id);
  if (found) return found;
  const ids = measures.map((measure) => measure.id);
  throw InputError.at(
    path,
    `There is no outcome ${quoted(id)}.${didYouMean(id, ids) || ` There are ${listed(ids, 10)}.`}`,
  );
}
