import { brief } from '../support/numbers';
import { listed } from '../support/suggest';
import { asideFor, isSame } from './aside';
import { tidy } from './folding';
import { namesUsedBy } from './names';
import { withValue } from './paths';
import { isSoleName, renamedIn, withUsesChanged } from './rename';
import { restatedShock } from './restate-shock';
import type { Scenario, ShockSpec } from './schema';
import { distributionOf, newShock, standardDeviationOf, wayOf, waysOf, type Shape, type Way } from './shock-ways';

/** As a share of the standard deviation. A smaller move is rounding. */
const NOTICEABLE = 1e-4;

interface Typed {
  /** With the formulas as they were. */
  scenario: Scenario;
  typed: ShockSpec;
  shift: number;
}

/** The shock before its shape or way was changed, for as long as nothing has been typed over the result. */
function asTyped(scenario: Scenario, shock: ShockSpec): Typed {
  const present = { scenario, typed: shock, shift: 0 };
  const { name } = shock;
  const { typed = shock, restated, shift = 0 } = asideFor(scenario, 'shapes', name) ?? {};
  if (!isSame(restated, shock)) return present;
  if (shift === 0) return { scenario, typed, shift };
  const unshifted = withUsesChanged(scenario, name, (formula) => formula.replaceAll(`(${name} - ${shift})`, name));
  return isSame(shifted(unshifted, name, shift), scenario) ? { scenario: unshifted, typed, shift } : present;
}

function shifted(scenario: Scenario, name: string, shift: number): Scenario {
  return withUsesChanged(scenario, name, (formula) => renamedIn(formula, name, `(${name} - ${shift})`));
}

function momentsOf(shock: ShockSpec, { parameters }: Scenario): [mean: number, sd: number] | undefined {
  const distribution = distributionOf(shock, parameters);
  return distribution && [distribution.mean, standardDeviationOf(distribution)];
}

/**
 * Gives a shock another shape, or another way of stating it, so that the formulas that use it keep their mean and spread.
 * Each choice starts from what was typed, so that looking through them loses nothing.
 */
export function withShockReshaped(present: Scenario, index: number, shape: Shape, chosenWay?: Way): Scenario {
  const shock = present.shocks?.at(index);
  if (!shock) return present;
  const { scenario, typed } = asTyped(present, shock);
  const keepsEstimates = wayOf(shock) === 'estimates' && waysOf(shape).includes('estimates');
  const way =
    chosenWay ?? (keepsEstimates ? 'estimates' : shape === typed.distribution ? wayOf(typed) : waysOf(shape)[0]);
  const isAsTyped = shape === typed.distribution && way === wayOf(typed);
  const { restated, shift } = isAsTyped ? { restated: typed, shift: undefined } : reshaped(scenario, typed, shape, way);
  const changed = withValue(shift ? shifted(scenario, shock.name, shift) : scenario, ['shocks', index], restated);
  return withValue(
    changed,
    ['aside', 'shapes', shock.name],
    isAsTyped ? undefined : { typed, restated, ...(shift && { shift }) },
  );
}

function reshaped(
  scenario: Scenario,
  typed: ShockSpec,
  shape: Shape,
  way: Way,
): { restated: ShockSpec; shift?: number } {
  const { name, distribution } = typed;
  const fresh = newShock(name, shape, way);
  const isUsed = isSoleName(scenario, name) && shifted(scenario, name, 1) !== scenario;
  if (!isUsed && shape !== distribution && isSame(typed, newShock(name, distribution))) return { restated: fresh };
  const direct = restatedShock(typed, shape, way, scenario.parameters);
  const moments = momentsOf(typed, scenario);
  if (direct || !isUsed || !moments || (shape !== 'lognormal' && shape !== 'gamma'))
    return { restated: direct ?? fresh };
  // These two are positive, so the shock moves up by a round number, about as far as makes a uniform one positive.
  const [mean, sd] = moments;
  const shift = Number((Math.sqrt(3) * sd + Math.abs(mean)).toPrecision(1)) || 1;
  const raised = { name, distribution: shape, mean: tidy(mean + shift), sd: tidy(sd) } as ShockSpec;
  const restated = restatedShock(raised, shape, way, {});
  return restated ? { restated, shift } : { restated: fresh };
}

/** What the last change of shape or way could not keep, in sentences. */
export function whatMoved(scenario: Scenario, shock: ShockSpec): string[] {
  const { typed, shift } = asTyped(scenario, shock);
  const [before, after] = typed === shock ? [] : [typed, shock].map((own) => momentsOf(own, scenario));
  if (!before || !after) return [];
  const isUnused = shifted(scenario, shock.name, 1) === scenario;
  if (isUnused && isSame(typed, newShock(shock.name, typed.distribution))) return [];
  const figure = (value: number): string => brief(Math.abs(value) < NOTICEABLE * before[1] ? 0 : value, 5);
  const moves = ['mean', 'standard deviation'].flatMap((words, k) => {
    const from = before[k] + (k === 0 ? shift : 0);
    const hasMoved = Math.abs(after[k] - from) > NOTICEABLE * before[1] + 1e-6 * Math.abs(from);
    return hasMoved ? `Its ${words} moved from ${figure(from)} to ${figure(after[k])}.` : [];
  });
  const named = namesUsedBy(shock);
  const dropped = [...namesUsedBy(typed)].filter(
    (name) => Object.hasOwn(scenario.parameters ?? {}, name) && !named.has(name),
  );
  const kept = moves.length === 0 ? ' They keep their mean and spread.' : '';
  return [
    ...(shift
      ? [
          `A ${shock.distribution} shock is positive, so ${shock.name} was raised by ${brief(shift)}, which its formulas take off again.${kept}`,
        ]
      : []),
    ...moves,
    ...(dropped.length > 0 ? [`It no longer follows ${listed(dropped)}.`] : []),
  ];
}
