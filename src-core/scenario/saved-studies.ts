import type { Scenario } from './schema';

/** With other ids for the inputs and the outcomes of its saved sweeps and its tornado. */
export function withStudyIds<S extends Scenario>(scenario: S, change: (id: string, isInput: boolean) => string): S {
  const { sweeps, tornado } = scenario;
  const withOutcome = <Study extends { outcome?: string }>(study: Study): Study =>
    study.outcome === undefined ? study : { ...study, outcome: change(study.outcome, false) };
  return {
    ...scenario,
    ...(sweeps && {
      sweeps: sweeps.map((sweep) => ({
        ...withOutcome(sweep),
        vary: sweep.vary.map((range) => ({ ...range, input: change(range.input, true) })),
      })),
    }),
    ...(tornado && { tornado: withOutcome(tornado) }),
  };
}

export function withBaselines<S extends Scenario>(scenario: S, change: (baseline: Scenario) => Scenario): S {
  const comparisons = scenario.comparisons?.map((spec) =>
    spec.change === 'baseline' ? { ...spec, scenario: change(spec.scenario) } : spec,
  );
  return comparisons ? { ...scenario, comparisons } : scenario;
}
