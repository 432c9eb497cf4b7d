import { usesIn } from '../scenario/coefficients';
import { withValue } from '../scenario/paths';
import { renamedIn } from '../scenario/rename';
import type { Scenario, ShockSpec } from '../scenario/schema';
import { distributionOf, standardDeviationOf } from '../scenario/shock-ways';

/** A figure of a shock that can be moved in the same way whatever its distribution, and however that is stated. */
export interface ShockMove {
  id: string;
  label: string;
  value: number;
  /** What a percentage of the move is taken of. */
  size: number;
  /** The scenario in which the figure has another value. The draws stay, as only the formulas change. */
  at: (value: number) => Scenario;
}

/** The level of each shock, and its spread if it has any. */
export function shockMoves(scenario: Scenario): ShockMove[] {
  const usesOf = usesIn(scenario);
  return (scenario.shocks ?? []).flatMap((shock: ShockSpec): ShockMove[] => {
    const { name } = shock;
    const distribution = distributionOf(shock, scenario.parameters);
    if (!distribution) return [];
    const sd = standardDeviationOf(distribution);
    const mean = Math.abs(distribution.mean) < 1e-12 * sd ? 0 : distribution.mean;
    const mapped = (times: number, plus: number): Scenario =>
      usesOf(name).reduce(
        (so, { path, entry }) => withValue(so, path, renamedIn(String(entry), name, `(${times}*${name} + ${plus})`)),
        scenario,
      );
    // A shock of one sign is scaled, which keeps a price or a share of the wind from crossing zero.
    const hasOneSign = mean !== 0 && (distribution.min >= 0 || distribution.max <= 0);
    const level: ShockMove = {
      id: `shocks.${name}.level`,
      label: `Level of ${name}`,
      value: mean,
      size: hasOneSign ? Math.abs(mean) : Math.max(Math.abs(mean), sd),
      at: (value) => (hasOneSign ? mapped(value / mean, 0) : mapped(1, value - mean)),
    };
    const spread: ShockMove = {
      id: `shocks.${name}.spread`,
      label: `Spread of ${name}`,
      value: sd,
      size: sd,
      at: (value) => mapped(value / sd, mean * (1 - value / sd)),
    };
    return distribution.min < distribution.max ? [level, spread] : [level];
  });
}
