import { combineActiveSets } from '../economics/firm-cost';
import { nodesOf } from '../formula/graph';
import { Kernel } from '../formula/kernel';
import type { ActiveSets } from '../sampling/adaptive/nested-rule';
import type { Formulas } from './formulas';

/** Also tells apart the sides of each kink that the formulas have in the shocks alone, as in max(w, 0). */
export function withKinksOf({ expectations, model: { graph } }: Formulas, activeSets: ActiveSets): ActiveSets {
  const gaps = nodesOf(expectations)
    .filter(({ op, random, hasVariables }) => op === 'max' && random && !hasVariables)
    .map(({ args: [first, second] }) => new Kernel([graph.subtract(first, second)]));
  return (points) =>
    gaps.reduce((sets, gap) => {
      const { values } = gap.valuesOn(points, []);
      return sets.map((set, k) => combineActiveSets(set, Number(values[k] > 0)));
    }, activeSets(points));
}
