import { boundary } from '../../optimize/scan';
import type { Distribution } from '../../sampling/distributions';
import { MOST_GAUSS_NODES } from '../../sampling/quadrature';
import { renamedIn, withUsesChanged } from '../../scenario/rename';
import type { Scenario, ShockSpec } from '../../scenario/schema';
import { distributionOf, standardDeviationOf } from '../../scenario/shock-ways';
import { dot } from '../../support/numbers';

/** A figure of a shock that can be moved in the same way whatever its distribution, and however that is stated. */
export interface ShockMove {
  id: string;
  shock: string;
  label: string;
  value: number;
  /** What a percentage of the move is taken of. */
  size: number;
  /** The scenario in which the figure has another value. The draws stay, as only the formulas change. */
  at: (value: number) => Scenario;
  /** Another way there that keeps a positive shock positive, for a model that refuses the first. */
  keepingSign?: (value: number) => Scenario | undefined;
}

/** The level of each shock, and its spread if it has any. */
export function shockMoves(scenario: Scenario): ShockMove[] {
  return (scenario.shocks ?? []).flatMap((shock: ShockSpec): ShockMove[] => {
    const { name } = shock;
    const distribution = distributionOf(shock, scenario.parameters);
    if (!distribution) return [];
    const sd = standardDeviationOf(distribution);
    const mean = Math.abs(distribution.mean) < 1e-12 * sd ? 0 : distribution.mean;
    const replacedBy = (formula: string): Scenario =>
      withUsesChanged(scenario, name, (entry) => renamedIn(entry, name, `(${formula})`));
    const mapped = (times: number, plus: number): Scenario => replacedBy(`${times}*${name} + ${plus}`);
    // A shock of one sign is scaled, which keeps a price or a share of the wind from crossing zero.
    const hasOneSign = mean !== 0 && (distribution.min >= 0 || distribution.max <= 0);
    const level: ShockMove = {
      id: `shocks.${name}.level`,
      shock: name,
      label: `Level of ${name}`,
      value: mean,
      size: hasOneSign ? Math.abs(mean) : Math.max(Math.abs(mean), sd),
      at: (value) => (hasOneSign ? mapped(value / mean, 0) : mapped(1, value - mean)),
    };
    const spread: ShockMove = {
      id: `shocks.${name}.spread`,
      shock: name,
      label: `Spread of ${name}`,
      value: sd,
      size: sd,
      at: (value) => mapped(value / sd, mean * (1 - value / sd)),
      keepingSign: (value) => {
        const found = distribution.min >= 0 ? powerWithSpread(distribution, value) : undefined;
        return found && replacedBy(`${found.times}*(${name}/${mean})^${found.power}`);
      },
    };
    return distribution.min < distribution.max ? [level, spread] : [level];
  });
}

const MOST_POWER = 8;

/** `times·(shock/mean)^power` has the shock's mean and this standard deviation. Nothing if no power is wide enough. */
function powerWithSpread({ mean, rule }: Distribution, sd: number): { times: number; power: number } | undefined {
  const { nodes, weights } = rule(MOST_GAUSS_NODES);
  const moment = (power: number): number =>
    dot(
      nodes.map((value) => (value / mean) ** power),
      weights,
    );
  const isWideEnough = (power: number): boolean => moment(2 * power) / moment(power) ** 2 >= 1 + (sd / mean) ** 2;
  if (!isWideEnough(MOST_POWER)) return undefined;
  const [power] = boundary(isWideEnough, MOST_POWER, 0);
  return { times: mean / moment(power), power };
}
