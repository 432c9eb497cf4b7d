import type { Scenario } from '../../scenario/schema';

/** With other ids for the inputs and the outcomes of its saved sweeps and its tornado. */
export function withStudyIds<S extends Scenario>(scenario: S, change: (id: string) => string): S {
  const { sweeps, tornado } = scenario;
  const withOutcome = <Study extends { outcome?: string }>(study: Study): Study =>
    study.outcome === undefined ? study : { ...study, outcome: change(study.outcome) };
  return {
    ...scenario,
    ...(sweeps && {
      sweeps: sweeps.map((sweep) => ({
        ...withOutcome(sweep),
        vary: sweep.vary.map((range) => ({ ...range, input: change(range.input) })),
      })),
    }),
    ...(tornado && { tornado: withOutcome(tornado) }),
  };
}
