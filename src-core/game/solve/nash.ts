import { variablesIn } from '../../formula/graph';
import { needsPasses } from '../../formula/separate';
import type { Layout } from '../../sampling/layout';
import { pilotOf, type Sample } from '../../sampling/sample';
import { certificateOf } from '../../smpec/complementarity/certificate';
import {
  compileComplementarity,
  type ComplementaritySolution,
  type SolveOptions,
} from '../../smpec/complementarity/solver';
import { ProgramTask } from '../../smpec/program-task';
import { NoAnswer, unlessNoAnswer, unlessRefused } from '../../support/errors';
import { lazily, memoised, weaklyMemoised } from '../../support/memo';
import type { Verdict } from '../best-response';
import { bestResponseChecker } from '../check/checker';
import { conditionsOf } from '../conditions/conditions';
import { formulasOf, hasRecourse, isAlone, type Game } from '../model';
import { carriedOver } from '../states/carried-over';
import { inOneStage } from '../states/one-stage';
import { layoutOf } from '../states/points';
import type { Equilibrium, SearchOptions } from './equilibrium';
import { conditionName, noEquilibrium, ownFailure, type Findings } from './failures';
import { spreadStarts } from './spread-starts';

/** Rounds of best responses from one point, and the other starts that are tried for each unit of effort. */
const ROUNDS = 12;
const OTHER_STARTS = 8;
/** As a share of the variables' sizes: points this close are the same. */
const SAME = 1e-7;

export const followersSolver = weaklyMemoised((game: Game) =>
  weaklyMemoised(compileComplementarity(conditionsOf(game))),
);

/** Where each evaluation is a pass over the sample, a search runs on a small part and only finishes on the whole. */
export function pilotFor(game: Game, sample: Sample): Sample {
  return !hasRecourse(game) && needsPasses(conditionsOf(game).pairs.map(({ expr }) => expr)) ? pilotOf(sample) : sample;
}

/** An equilibrium of a game without leaders. With `near`, the one next to that of another sample, if there is one. */
export function solveNash(game: Game, sample: Sample, options: SearchOptions & { near?: Equilibrium }): Equilibrium {
  const { variables } = conditionsOf(game);
  const search = new NashSearch(game, sample, options);
  const [{ near }, layout] = [options, layoutOf(game, sample)];
  const followed = near && search.follow(near.layout ? carriedOver(near.x, near.layout, layout) : near.x);
  if (followed) return followed;

  const pilot = pilotFor(game, sample);
  const start = layout.filled((j) => variables[j].start);
  const isChosen = variables.some(({ start: value, lower, upper }) => value !== 0 && value > lower && value < upper);
  if (pilot === sample) return search.from(start, { isWarm: isChosen });
  const first = unlessNoAnswer(() => new NashSearch(game, pilot, options).from(start, { isWarm: isChosen }));
  return search.from(first instanceof NoAnswer ? start : first.x, { isWarm: true, isLocal: true });
}

/** Solves the conditions, and goes on from any solution of them that a player would leave. */
class NashSearch {
  private readonly findings: Findings = {};
  /** The ends of rounds of best responses, and the solutions of the conditions that have been checked. */
  private readonly visited: Float64Array[] = [];
  private readonly refuted: Float64Array[] = [];
  /** A point that no player would leave, whether or not it meets the conditions. */
  private resting: Float64Array | undefined;
  private readonly layout: Layout;
  private readonly inOneStage = memoised((worst: number) => inOneStage(this.game, this.sample, worst));

  constructor(
    private readonly game: Game,
    private readonly sample: Sample,
    private readonly options: SearchOptions,
  ) {
    this.layout = layoutOf(game, sample);
  }

  /** Convex players need no check beyond their conditions. */
  follow(near: Float64Array): Equilibrium | undefined {
    const solution = this.solve(near);
    const checker = bestResponseChecker(this.game);
    const areConvex = this.game.players.every((_, player) => checker.isConvex(player));
    return solution.isSolved && areConvex ? this.answer(solution) : this.confirmed(solution);
  }

  from(start: Float64Array, { isWarm, isLocal }: SolveOptions): Equilibrium {
    const { game, sample, options } = this;
    const first = followersSolver(game)(sample).solve(start, {
      isWarm,
      isLocal,
      onProgress: (fraction) => options.onProgress({ stage: 'Solving the equilibrium conditions', fraction }),
    });
    const found =
      this.confirmed(first) ??
      this.byBestResponses(first.isSolved ? first.x : start, first.sizes()) ??
      (isLocal ? undefined : (this.fromOtherStarts(start, first.sizes()) ?? this.byExactMethod(start, first.worst)));
    if (found) return found;
    const failure = ownFailure(this.inOneStage(first.worst), options, this.findings);
    const resting = failure ? undefined : this.withoutConditions();
    if (resting) return resting;
    throw failure ?? noEquilibrium(game, this.layout, first, this.findings);
  }

  /** The players reply in turn, and after each round the conditions are solved from there. */
  private byBestResponses(start: Float64Array, sizes: Float64Array): Equilibrium | undefined {
    const { game, sample } = this;
    const checker = bestResponseChecker(game);
    let x = start;
    for (let round = 0; round < ROUNDS && game.players.length > 0; round++) {
      this.options.onProgress({ stage: 'Trying best responses', fraction: round / ROUNDS });
      const before = x;
      for (const player of game.players.keys()) {
        const { gain, deviation = x } = checker.verdict(sample, player, x, sizes);
        if (gain === Infinity) this.findings.endless ??= player;
        x = deviation;
      }
      if (x === before) this.resting ??= x;
      if (!this.isNew(x, sizes) || (isAlone(game) && this.findings.endless !== undefined)) return undefined;
      const solution = this.solve(conditionsOf(game).complete(x, sample));
      const found = this.confirmed(solution);
      if (found) return found;
    }
    return undefined;
  }

  private fromOtherStarts(start: Float64Array, sizes: Float64Array): Equilibrium | undefined {
    // The solver has had its own restarts, so these are only for conditions with several solutions.
    if (!this.findings.left) return undefined;
    const nextStart = spreadStarts(this.game, this.sample, start, sizes);
    for (let k = 0; k < OTHER_STARTS * Math.max(1, this.options.effort); k++) {
      const x = nextStart();
      const found = this.confirmed(this.solve(x)) ?? this.byBestResponses(x, sizes);
      if (found) return found;
    }
    return undefined;
  }

  /** Its branch and bound can also prove that the conditions have no solution. */
  private byExactMethod(start: Float64Array, worst: number): Equilibrium | undefined {
    const { game, sample, part } = this.inOneStage(worst);
    if (this.findings.left || part === 'relaxed') return undefined;
    const conditions = conditionsOf(game);
    const variables = conditions.variables.map((own, j) => (game === this.game ? { ...own, start: start[j] } : own));
    const program = { ...conditions, variables, sense: 1 as const, objective: game.graph.zero, constraints: [] };
    const found = unlessRefused(() => new ProgramTask(program, 0, this.options.onProgress).solve(sample));
    if (!(found instanceof Error)) {
      if (part !== 'whole') return undefined;
      const { x } = found.point;
      return this.confirmed(this.solve(game === this.game ? x : conditionsOf(this.game).complete(x, this.sample)));
    }
    this.findings.hasNoSolution = found instanceof NoAnswer && found.status === 'infeasible';
    return undefined;
  }

  /** A single player's optimum need not meet first-order conditions. It is an answer unless a formula uses a shadow price. */
  private withoutConditions(): Equilibrium | undefined {
    const { game, sample, resting } = this;
    const isPrice = (j: number): boolean => game.variables[j]?.role === 'shadow-price';
    if (!resting || !isAlone(game) || variablesIn(formulasOf(game)).some(isPrice)) return undefined;
    const examined = followersSolver(game)(sample).examine(resting);
    const answer = this.answer({ ...examined, residual: Math.min(1, examined.residual) });
    const doubt = `No better choice was found, but ${conditionName(game, this.layout, examined.worst)} does not hold. A formula may have no slope here, or the best may only be approached as a variable grows without limit.`;
    return { ...answer, hasShadowPrices: false, doubts: () => [doubt] };
  }

  private solve(start: Float64Array): ComplementaritySolution {
    return followersSolver(this.game)(this.sample).solve(start, { isWarm: true, isLocal: true });
  }

  private confirmed(solution: ComplementaritySolution): Equilibrium | undefined {
    if (!solution.isSolved || !this.isNew(solution.x, solution.sizes(), this.refuted)) return undefined;
    const answer = this.answer(solution);
    const player = answer.verdicts().findIndex(({ deviation }) => deviation);
    if (player < 0) return answer;
    this.findings.left ??= { player, x: solution.x, verdict: answer.verdicts()[player] };
    return undefined;
  }

  /** Also enters the point in the list. */
  private isNew(x: Float64Array, sizes: Float64Array, known = this.visited): boolean {
    const isSame = (other: Float64Array): boolean =>
      x.every((value, j) => Math.abs(value - other[j]) <= SAME * Math.max(sizes[j], Math.abs(value)));
    return !known.some(isSame) && known.push(x) > 0;
  }

  private answer(solution: ComplementaritySolution): Equilibrium {
    const { x, inLimitOnly } = solution;
    const sizes = solution.sizes();
    const verdicts = (): Verdict[] =>
      bestResponseChecker(this.game)
        .verdicts(this.sample, x, sizes)
        .filter((verdict) => verdict !== undefined);
    return {
      x,
      layout: this.layout,
      sizes,
      isGlobal: false,
      certificate: () => certificateOf(solution),
      verdicts: lazily(verdicts),
      shadowPrices: new Map(),
      hasShadowPrices: inLimitOnly === undefined,
      doubts: () =>
        inLimitOnly === undefined
          ? []
          : [
              `Only in the limit does ${conditionName(this.game, this.layout, inLimitOnly)} hold. A price or a shadow price is probably infinite there.`,
            ],
      otherEquilibria: [],
    };
  }
}
