import { deviation } from 'd3-array';
import { isAdaptive } from '../../sampling/estimate';
import type { Scenario } from '../../scenario/schema';
import { isAnswer, type Answer, type Result } from '../../solve';
import { indices } from '../../support/numbers';
import type { OnProgress } from '../../support/progress';
import { withSolver } from '../compare/paired';
import type { Input } from '../inputs/input';
import type { SweepPoint } from '../sweep/sweep';
import { commonDraws, isSampled, solveEach, solveVaried, type Changes, type Invalid } from '../variations';

const REPLICATIONS = 10;

/** Solves a scenario at values of some inputs, all on the same random numbers. */
export class Solves {
  count = 0;
  private readonly common;

  constructor(
    private scenario: Scenario,
    private readonly inputs: Input[],
  ) {
    this.common = commonDraws([scenario]);
  }

  /** As `at`. Where the sample's size is ours to choose and differs between points, all then take the smallest. */
  scan(points: number[][], onProgress: OnProgress): SweepPoint[] {
    let done = 0;
    const solved = this.at(points, () => {
      onProgress({ stage: 'Scanning', fraction: ++done / points.length });
    });
    const sizes = new Set(
      solved.flatMap(({ result }) =>
        isAnswer(result) && isSampled(result) && result.method === 'exact' ? result.sampling.points : [],
      ),
    );
    if (sizes.size < 2 || this.scenario.solver?.samples !== undefined) return solved;
    this.scenario = withSolver(this.scenario, { samples: Math.min(...sizes) });
    return this.scan(points, onProgress);
  }

  /** A point with no coordinates is the model as it stands. */
  at(points: number[][], onSolved?: () => void): SweepPoint[] {
    this.count += points.length;
    const variations = points.map((at) => this.changesAt(at));
    return solveEach(this.once(), variations, this.common, onSolved).map((result, k) =>
      this.pointOf(points[k], result),
    );
  }

  /** The answer with its error bars, if it has a sampling error. */
  withErrorBars(at: number[], answer: Answer): Result | Invalid {
    const hasError = isSampled(answer) || isAdaptive(answer.sampling);
    return hasError ? solveVaried(this.scenario, this.changesAt(at), this.common, true) : answer;
  }

  /** The standard errors of figures that are read from several points together. Nothing if `answers` have no sampling error. */
  errorsOf(
    points: number[][],
    answers: SweepPoint[],
    figuresOf: (solved: SweepPoint[]) => number[],
    onProgress: OnProgress,
  ): number[] | undefined {
    const known = answers.flatMap(({ result }) => (isAnswer(result) ? result : []));
    const { replications = REPLICATIONS } = this.scenario.solver ?? {};
    const runs = typeof replications === 'number' ? replications : REPLICATIONS;
    const figuresOn = (replicate: number): number[] =>
      figuresOf(
        points.map((at) =>
          this.pointOf(at, solveVaried(this.once(), this.changesAt(at), { ...this.common, replicate })),
        ),
      );
    const figures = figuresOf(answers);
    if (runs < 2) return undefined;
    // An adaptive rule is replicated by a coarser one.
    if (!known.some(isSampled))
      return known.some(({ sampling }) => isAdaptive(sampling))
        ? figuresOn(1).map((coarse, k) => Math.abs(coarse - figures[k]))
        : undefined;
    const repeats = indices(runs).map((run) => {
      onProgress({ stage: 'Measuring the error of the gain', fraction: run / runs });
      return run === 0 ? figures : figuresOn(run);
    });
    return figures.map((_, k) => deviation(repeats, (own) => own[k]) ?? NaN);
  }

  private once(): Scenario {
    return withSolver(this.scenario, { replications: 1 });
  }

  private changesAt(at: number[]): Changes {
    return at.map((value, k) => ({ input: this.inputs[k], value }));
  }

  private pointOf(at: number[], result: Result | Invalid): SweepPoint {
    return { at: Object.fromEntries(at.map((value, k) => [this.inputs[k].id, value])), result };
  }
}
