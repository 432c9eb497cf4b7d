import type { Path } from '../support/errors';
import { asideFor, keptAfter, statedOtherwise } from './aside';
import { folded } from './folding';
import { factor, priceText } from './formulas';
import { valueAt, withValue } from './paths';
import type { DemandSpec, Entry, PointDemandSpec, Scenario } from './schema';

type CoefficientDemandSpec = Exclude<DemandSpec, PointDemandSpec | { form: 'formula' }>;

/** A value that follows from others is blank for as long as one of them is. */
function writer(demand: DemandSpec): (formula: string) => Entry {
  return Object.values(demand).includes('') ? () => '' : folded;
}

/** The same curve by its coefficients, which go on naming any parameters and shocks. */
export function byCoefficients(demand: PointDemandSpec): CoefficientDemandSpec {
  const { form } = demand;
  const write = writer(demand);
  const [price, quantity, elasticity] = [demand.price, demand.quantity, demand.elasticity].map(factor);
  switch (form) {
    case 'linear':
      return {
        form,
        intercept: write(`${price}*(1 + 1/${elasticity})`),
        slope: write(`${price}/(${elasticity}*${quantity})`),
      };
    case 'isoelastic':
      return { form, scale: write(`${quantity}*${price}^${elasticity}`), elasticity: demand.elasticity };
    case 'exponential':
      return { form, intercept: write(`${price}*exp(1/${elasticity})`), rate: write(`1/(${elasticity}*${quantity})`) };
  }
}

/** The same curve by one of its points: where the elasticity is 1, or for the isoelastic form where the price is. */
export function byPoint(demand: CoefficientDemandSpec): PointDemandSpec {
  const write = writer(demand);
  const one = write('1');
  switch (demand.form) {
    case 'linear': {
      const half = `${factor(demand.intercept)}/2`;
      const quantity = write(demand.slope === 1 ? half : `${half}/${factor(demand.slope)}`);
      return { form: demand.form, price: write(half), quantity, elasticity: one };
    }
    case 'isoelastic':
      return { form: demand.form, price: one, quantity: demand.scale, elasticity: demand.elasticity };
    case 'exponential': {
      const [price, quantity] = [`${factor(demand.intercept)}/exp(1)`, `1/${factor(demand.rate)}`].map(write);
      return { form: demand.form, price, quantity, elasticity: one };
    }
  }
}

const KEYS = {
  linear: ['intercept', 'slope'],
  isoelastic: ['scale', 'elasticity'],
  exponential: ['intercept', 'rate'],
};

function wayOf(demand: DemandSpec): string {
  return `${demand.form} ${'quantity' in demand}`;
}

/** What choosing a form gives if none is set aside. A point stays, and a formula is the same curve. */
function inForm(demand: DemandSpec, form: DemandSpec['form']): DemandSpec {
  if (form === 'formula') return { form, price: Object.values(demand).includes('') ? '' : priceText(demand) };
  if ('quantity' in demand) return { ...demand, form } as DemandSpec;
  return { form, ...Object.fromEntries(KEYS[form].map((key) => [key, ''])) } as DemandSpec;
}

/** The demand at `path`, with those that are set aside for its market and the way to change both. */
function demandAt(scenario: Scenario, path: Path) {
  const market = (valueAt(scenario, [...path.slice(0, -1), 'name']) as string | undefined) ?? '';
  return {
    present: valueAt(scenario, path) as DemandSpec,
    kept: asideFor(scenario, 'demands', market) ?? [],
    stating: (demand: DemandSpec, kept: DemandSpec[] | undefined): Scenario =>
      withValue(withValue(scenario, path, demand), ['aside', 'demands', market], kept),
  };
}

/** Each form keeps what was typed in it. */
export function withDemandForm(scenario: Scenario, path: Path, form: DemandSpec['form']): Scenario {
  const { present, kept, stating } = demandAt(scenario, path);
  if ('quantity' in present && form !== 'formula') return withValue(scenario, path, inForm(present, form));
  // Only a formula leads back to a point, as from a point the other forms keep that point.
  const earlier = kept.findLast(
    (other) => other.form === form && (present.form === 'formula' || !('quantity' in other)),
  );
  const chosen = earlier ?? inForm(present, form);
  return stating(chosen, keptAfter(kept, wayOf, { present, chosen, afresh: inForm(chosen, present.form) }));
}

/** From coefficients to a point, or the reverse. */
export function withDemandRestated(scenario: Scenario, path: Path): Scenario {
  const { present, kept, stating } = demandAt(scenario, path);
  const earlier = kept.find((other) => other.form === present.form && wayOf(other) !== wayOf(present));
  const next = statedOtherwise<DemandSpec>(present, earlier, (from) =>
    from.form === 'formula' ? from : 'quantity' in from ? byCoefficients(from) : byPoint(from),
  );
  const chosen = next.stated ?? present;
  return stating(chosen, keptAfter(kept, wayOf, { present: next.kept, chosen, afresh: undefined }));
}
