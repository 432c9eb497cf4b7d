import { FIGURES } from '../outcome/figures';
import { idInFormula, withIdsReplaced } from './outcome-formulas';
import { withValue } from './paths';
import type { ComparisonSpec, OptimizationSpec, SaleSpec, Scenario } from './schema';

/** The lists of saved studies that vary inputs over ranges. */
export const RANGED_STUDIES = ['sweeps', 'optimizations'] as const;

export interface RangedStudy {
  vary: Pick<OptimizationSpec['vary'][number], 'input' | 'from' | 'to'>[];
}

/** With other ranges in its studies. What does not change is shared, and a study that needs a range goes with its last. */
export function withRanges<S extends Scenario>(
  scenario: S,
  change: (range: RangedStudy['vary'][number]) => RangedStudy['vary'],
): S {
  const isSame = (a: unknown[], b: unknown[]): boolean => a.length === b.length && a.every((item, k) => item === b[k]);
  const inComparisons = (scenario.comparisons ?? []).reduce((so, { over }, k) => {
    const range = over && change(over).at(0);
    return range === over ? so : withValue(so, ['comparisons', k, 'over'], range);
  }, scenario);
  return RANGED_STUDIES.reduce((so, key) => {
    const before: RangedStudy[] = scenario[key] ?? [];
    const after = before.flatMap((study) => {
      const vary = study.vary.flatMap(change);
      return isSame(vary, study.vary) ? study : vary.length > 0 ? { ...study, vary } : [];
    });
    return isSame(before, after) ? so : { ...so, [key]: after };
  }, inComparisons);
}

export function rangedStudiesOf(scenario: Scenario): RangedStudy[] {
  const ofComparisons = (scenario.comparisons ?? []).flatMap(({ over }) => (over ? { vary: [over] } : []));
  return [...RANGED_STUDIES.flatMap((key): RangedStudy[] => scenario[key] ?? []), ...ofComparisons];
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

/** With other ids for the inputs and the outcomes of its saved studies. */
export function withStudyIds<S extends Scenario>(scenario: S, change: (id: string, isInput: boolean) => string): S {
  const { sweeps, tornado, comparisons } = scenario;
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
  const inOutcomes = {
    ...inFormulas,
    ...(sweeps && { sweeps: sweeps.map(withOutcome) }),
    ...(tornado && { tornado: withOutcome(tornado) }),
    ...('risk' in scenario && scenario.risk && { risk: withOutcome(scenario.risk) }),
    ...(comparisons && {
      comparisons: comparisons.map((spec) => (spec.over ? { ...spec, over: withOutcome(spec.over) } : spec)),
    }),
  };
  return withRanges(inOutcomes, (range) => [{ ...range, input: change(range.input, true) }]);
}

export function withBaselines<S extends Scenario>(scenario: S, change: (baseline: Scenario) => Scenario): S {
  const comparisons = scenario.comparisons?.map((spec) =>
    spec.change === 'baseline' ? { ...spec, scenario: change(spec.scenario) } : spec,
  );
  return comparisons ? { ...scenario, comparisons } : scenario;
}

/** With other names for the plants and the owners in a merger, a divestiture or a break-up. */
export function withPartiesRenamed<Spec extends ComparisonSpec>(
  spec: Spec,
  plant: (name: string) => string,
  owner: (name: string) => string,
): Spec {
  const renamed = (sales: SaleSpec[]): SaleSpec[] =>
    sales.map((sale) => ({ plant: plant(sale.plant), buyer: owner(sale.buyer) }));
  if (spec.change === 'break-up') return { ...spec, owner: owner(spec.owner) };
  if (spec.change === 'divestiture') return { ...spec, divest: renamed(spec.divest) };
  if (spec.change !== 'merger') return spec;
  const remedies = spec.remedies?.map(({ divest }) => ({ divest: renamed(divest) }));
  return { ...spec, firms: spec.firms.map(owner), ...(remedies && { remedies }) };
}
