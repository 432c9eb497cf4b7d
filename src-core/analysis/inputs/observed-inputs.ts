import type { Scenario } from '../../scenario/schema';
import { InputError, NoAnswer, type Path } from '../../support/errors';
import { quoted } from '../../support/suggest';
import { confirmed, recalibrationOf } from '../calibrate/recalibrate';
import type { Input } from './input';

export function isObserved({ path }: Input): boolean {
  return path[0] === 'observed';
}

/** None once the model has been edited away from what was observed. */
export function observedInputs(scenario: Scenario): Input[] {
  const { inputs = [], edited } = recalibrationOf(scenario) ?? {};
  return edited === undefined
    ? inputs.map(({ key, ...input }) => ({ id: `observed.${key}`, path: ['observed', key], ...input }))
    : [];
}

/** Says why an id that asks for an observed figure names none. */
export function requireObserved(scenario: Scenario, id: string, path: Path): void {
  if (!id.startsWith('observed.')) return;
  const recalibration = recalibrationOf(scenario);
  if (!recalibration)
    throw InputError.at(path, `This scenario keeps no observations, so it has no ${quoted(id)}. Calibrate it again.`);
  if (recalibration.edited !== undefined)
    throw InputError.at(
      path,
      `${recalibration.edited} Varying ${quoted(id)} would undo that. Take the edit back, or calibrate again.`,
    );
}

/** The scenario as it is recovered from the observed figures among these changes. */
export function recalibrated<S extends Scenario>(
  scenario: S,
  changes: readonly { input: Input; value: number }[],
): { scenario: S; doubts: string[] } {
  const values = changes.flatMap(({ input, value }) => (isObserved(input) ? [[input.path[1], value] as const] : []));
  const recalibration = values.length > 0 ? recalibrationOf(scenario) : undefined;
  if (!recalibration) return { scenario, doubts: [] };
  try {
    const { scenario: afresh, doubts } = recalibration.at(Object.fromEntries(values));
    return { scenario: confirmed(afresh as S), doubts };
  } catch (error) {
    // To a study, a value that no calibration fits is like any other that makes no scenario.
    throw error instanceof NoAnswer ? InputError.at([], error.message) : error;
  }
}

/** The parameters of a calibrated game that state its demand. */
const OF_DEMAND = ['sensitivity', 'nesting'];

/** For a study that moves demand alone, where the user may have meant to doubt the elasticity. */
export function steeringNotes(scenario: Scenario, varied: readonly Input[]): string[] {
  const elasticity = observedInputs(scenario).find(({ id }) => id === 'observed.elasticity');
  const isOfDemand = ({ id, path }: Input): boolean =>
    scenario.kind === 'game' ? OF_DEMAND.includes(id) : path[0] === 'demand';
  if (!elasticity || !varied.some(isOfDemand)) return [];
  const reach = elasticity.interval
    ? ''
    : ' That keeps the observed price and outputs, so it tells most in a comparison.';
  return [
    `Varying a number of demand moves the market away from what was observed, as a real shift of demand would. If it is the elasticity that you doubt, vary "${elasticity.label}" (${elasticity.id}) instead.${reach}`,
  ];
}
