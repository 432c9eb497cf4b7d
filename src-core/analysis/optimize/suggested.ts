import { outlineOf } from '../../scenario/kinds';
import { idInFormula } from '../../scenario/outcome-formulas';
import type { OptimizationSpec, Scenario } from '../../scenario/schema';
import type { Input } from '../inputs/input';
import { inputsOf } from '../inputs/inputs';
import { isObserved } from '../inputs/observed-inputs';
import { measuresOf } from '../measures/measures';
import { rangeAround } from '../sweep/ranges';

export function rangeToSearch(scenario: Scenario, input: Input): OptimizationSpec['vary'][number] {
  const { from, to } = rangeAround(scenario, input);
  return { input: input.id, from, to };
}

/** A question to start from: the range of a saved sweep, or else a policy, and welfare where that is a finite figure. */
export function suggestedOptimization(scenario: Scenario): OptimizationSpec {
  const inputs = inputsOf(scenario).filter((input) => !isObserved(input));
  const outcomes = measuresOf(scenario).map(({ id }) => id);
  // A sweep often follows a price, which nobody wants to maximise.
  const saved = scenario.sweeps?.find(({ outcome = 'price' }) => !/price(\[.*)?$/i.test(outcome));
  const swept = saved?.vary.at(0);
  const policies = [/^carbon\.(price|cap)$/, /\.tariff$/, /tax\.perUnit$/];
  const [policy = inputs[0]] = policies.flatMap((pattern) => inputs.filter(({ id }) => pattern.test(id)));
  const { market, network } = outlineOf(scenario);
  const mayBeInfinite = (network?.markets ?? (market ? [market] : [])).some(
    ({ demand }) => demand.form === 'isoelastic' && !(Number(demand.elasticity) > 1),
  );
  const wanted = mayBeInfinite ? /^producerSurplus$/ : /^(\w+\.)?welfare$/;
  const outcome = saved?.outcome ?? outcomes.find((id) => wanted.test(id)) ?? outcomes[0];
  return {
    vary: [swept ? { input: swept.input, from: swept.from, to: swept.to } : rangeToSearch(scenario, policy)],
    goal: 'maximize',
    outcome: idInFormula(outcome),
  };
}
