import { FIGURES } from '../outcome/figures';
import { idInFormula, withIdsReplaced } from './outcome-formulas';
import type { OptimizationSpec, Scenario } from './schema';

/** The lists of saved studies that vary inputs over ranges. */
export const RANGED_STUDIES = ['sweeps', 'optimizations'] as const;

export interface RangedStudy {
  vary: Pick<OptimizationSpec['vary'][number], 'input' | 'from' | 'to'>[];
}

/** With other ranges in its sweeps and optimisations. What does not change is shared, and a study that loses its last range goes. */
export function withRanges<S extends Scenario>(
  scenario: S,
  change: (range: RangedStudy['vary'][number]) => RangedStudy['vary'],
): S {
  const isSame = (a: unknown[], b: unknown[]): boolean => a.length === b.length && a.every((item, k) => item === b[k]);
  return RANGED_STUDIES.reduce((so, key) => {
    const before: RangedStudy[] = scenario[key] ?? [];
    const after = before.flatMap((study) => {
      const vary = study.vary.flatMap(change);
      return isSame(vary, study.vary) ? study : vary.length > 0 ? { ...study, vary } : [];
    });
    return isSame(before, after) ? so : { ...so, [key]: after };
  }, scenario);
}

export function rangedStudiesOf(scenario: Scenario): RangedStudy[] {
  return RANGED_STUDIES.flatMap((key): RangedStudy[] => scenario[key] ?? []);
}

/** Whether a name in a formula in outcomes is a parameter. An outcome of the same name comes first. */
export function isParameterIn(scenario: Scenario, id: string): boolean {
  const isTotal = 'firms' in scenario && (Object.hasOwn(FIGURES.totals, id) || id === 'entered');
  return Object.hasOwn(scenario.parameters ?? {}, id) && !isTotal && id !== 'objective';
}

/** With other text for the names in the formulas of its optimisations. */
export function withOutcomeFormulas<S extends Scenario>(scenario: S, change: (id: string) => string | undefined): S {
  const changed = <Part extends { outcome: string }>(part: Part): Part => ({
    ...part,
    outcome: withIdsReplaced(part.outcome, change),
  });
  const optimizations = scenario.optimizations?.map((spec) => ({
    ...changed(spec),
    ...(spec.subjectTo && { subjectTo: spec.subjectTo.map(changed) }),
  }));
  return JSON.stringify(optimizations) === JSON.stringify(scenario.optimizations)
    ? scenario
    : { ...scenario, optimizations };
}

/** With other ids for the inputs and the outcomes of its saved sweeps, optimisations and tornado. */
export function withStudyIds<S extends Scenario>(scenario: S, change: (id: string, isInput: boolean) => string): S {
  const { sweeps, tornado } = scenario;
  const withOutcome = <Study extends { outcome?: string }>(study: Study): Study =>
    study.outcome === undefined ? study : { ...study, outcome: change(study.outcome, false) };
  const inFormula = (id: string): string => {
    if (isParameterIn(scenario, id) || /^(demand|tax)\.|\.(demand|tax)\./.test(id)) return change(id, true);
    // A game or a program has its own short names, as `q[A]` for `variables.q[A]`.
    const isShort = !('firms' in scenario) && !/^[^[]*\./.test(id) && id !== 'objective';
    return isShort ? change(`variables.${id}`, false).replace(/^variables\./, '') : change(id, false);
  };
  const inFormulas = withOutcomeFormulas(scenario, (id) =>
    inFormula(id) === id ? undefined : idInFormula(inFormula(id)),
  );
  return {
    ...withRanges({ ...inFormulas, ...(sweeps && { sweeps: sweeps.map(withOutcome) }) }, (range) => [
      { ...range, input: change(range.input, true) },
    ]),
    ...(tornado && { tornado: withOutcome(tornado) }),
  };
}

export function withBaselines<S extends Scenario>(scenario: S, change: (baseline: Scenario) => Scenario): S {
  const comparisons = scenario.comparisons?.map((spec) =>
    spec.change === 'baseline' ? { ...spec, scenario: change(spec.scenario) } : spec,
  );
  return comparisons ? { ...scenario, comparisons } : scenario;
}
