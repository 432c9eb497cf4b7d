import type { Sample } from '../../../sampling/sample';
import { bestResponseChecker } from '../../check/checker';
import { conditionsOf } from '../../conditions/conditions';
import type { Game } from '../../model';
import type { Responses } from './responses';

const MOST_ROUNDS = 6;

/** For followers who are not convex. While one would leave a solution of the conditions, they are solved again from its reply. */
export function withBestResponses(game: Game, sample: Sample, responses: Responses): Responses {
  const solve: Responses['solve'] = (start, options) => {
    let solution = responses.solve(start, options);
    for (let round = 0; solution.isSolved; round++) {
      const verdicts = bestResponseChecker(game).verdicts(sample, solution.x, solution.sizes());
      const reply = verdicts.find((verdict) => verdict?.deviation)?.deviation;
      if (!reply) break;
      if (round === MOST_ROUNDS) return Object.assign(solution, { isSolved: false });
      solution = responses.solve(conditionsOf(game).complete(reply, sample), { isWarm: true, isLocal: true });
    }
    return solution;
  };
  return { ...responses, solve };
}
