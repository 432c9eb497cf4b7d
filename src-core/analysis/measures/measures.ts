import { memberName } from '../../game/model';
import { byKind, type ByKind } from '../../scenario/kinds';
import { resolve } from '../../scenario/resolve';
import type { Scenario } from '../../scenario/schema';
import { InputError, type Path } from '../../support/errors';
import { didYouMean, listed, quoted } from '../../support/suggest';
import { gameMeasures, programMeasures } from './game-measures';
import type { Measure } from './measure';
import { outcomeMeasures, outcomeSize, unlistedMeasure } from './outcome-measures';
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
  unlisted: (id) => unlistedMeasure(oligopoly, id),
  answerSize: outcomeSize(oligopoly),
});

const MEASURES: ByKind<Measures> = {
  market: ofOligopoly,
  network: ofOligopoly,
  program: (program) => ({ listed: () => programMeasures(program), answerSize: program.variables.length }),
  game: (game) => ({
    listed: () => gameMeasures(game),
    // An outcome that is missing because the rules have a fault raises that fault.
    unlisted: () => void resolve(game),
    // A firm's row has two outcomes.
    answerSize: gameMeasures(game).length / 2,
  }),
};

export function measuresOf(scenario: Scenario): Measure[] {
  return byKind(MEASURES, scenario).listed();
}

export function answerSizeOf(scenario: Scenario): number {
  return byKind(MEASURES, scenario).answerSize;
}

/** What a game or a program itself calls an outcome, as `q[A]` for `variables.q[A]`. */
function bareName({ member }: Measure): string | undefined {
  return member && memberName(member.quantity.name, member.keys);
}

/** Without an id: the price of a market, a network's average price, a program's objective, or a game's first figure. */
export function findMeasure(scenario: Scenario, id: string | undefined, path: Path): Measure {
  const measures = measuresOf(scenario);
  if (id === undefined) return measures[0];
  const found =
    measures.find((measure) => measure.id === id) ??
    measures.find((measure) => bareName(measure) === id) ??
    byKind(MEASURES, scenario).unlisted?.(id);
  if (found) return found;
  const ids = measures.map((measure) => measure.id);
  throw InputError.at(
    path,
    `There is no outcome ${quoted(id)}.${didYouMean(id, [...ids, ...measures.flatMap((measure) => bareName(measure) ?? [])]) || ` There are ${listed(ids, 10)}.`}`,
  );
}
