import { rowsOf } from '../../scenario/rows';
import type { GameScenario } from '../../scenario/schema';
import { InputError, unlessInvalid } from '../../support/errors';
import { quoted } from '../../support/suggest';
import { present } from '../../tables/firm-rows';
import { agree, type Recalibration } from '../calibrate/recalibration';
import { calibratedParts, doubtsAbout, hasNests } from './calibrate';
import { impliedLogit, lacksOutsideShare, type ImpliedLogit, type ObservedProducts } from './implied';
import { logitRules } from './rules';

const statements = (lines: string | string[]): string[] =>
  [lines].flat().flatMap((text) => text.split('\n').map((line) => line.replace(/#.*|\s/g, '')));

/** What has been changed of all that the calibration set. Rules may be added, and labels, owners and savings are free. */
function editOf(game: GameScenario, observed: ObservedProducts, implied: ImpliedLogit): string | undefined {
  const { parameters, rows } = calibratedParts(implied, hasNests(observed));
  const since = 'since this game was calibrated.';
  const [cells, rules] = [rowsOf(game, 'products'), statements(game.model)];
  if (!statements(logitRules(hasNests(observed))).every((line) => line === '' || rules.includes(line)))
    return `The rules have been edited ${since}`;
  const parameter = Object.entries(parameters).find(([name, value]) => !agree(value, game.parameters?.[name]));
  if (parameter) return `The parameter ${quoted(parameter[0])} has been edited ${since}`;
  if (cells.length !== rows.length) return `A product has been added or removed ${since}`;
  // Nests may be renamed, so each is known by its first product.
  const firstOf = (nests: unknown[]): number[] =>
    nests.map((nest, j) => (nest === undefined ? j : nests.indexOf(nest)));
  const [were, are] = [implied.products, cells].map((own) => firstOf(own.map(({ nest }) => nest)));
  for (const [j, row] of rows.entries()) {
    const column = (['quality', 'cost'] as const).find((key) => !agree(row[key], cells[j][key]));
    if (column ?? were[j] !== are[j])
      return `The ${column ?? 'nest'} of ${quoted(String(cells[j].name))} has been edited ${since}`;
  }
  return undefined;
}

/** The observed products under the names that they now have. They are matched by their place. */
export function observedIn(game: GameScenario, observed: ObservedProducts): ObservedProducts {
  const cells = rowsOf(game, 'products');
  if (cells.length !== observed.products.length) return observed;
  const products = observed.products.map((product, j) => ({
    ...product,
    owner: product.owner ?? product.name,
    name: String(cells[j].name),
  }));
  return { ...observed, products };
}

export function recalibrationOfLogit(game: GameScenario, kept: ObservedProducts): Recalibration {
  const observed = observedIn(game, kept);
  const implied = unlessInvalid(() => impliedLogit(observed));
  const now = implied instanceof Error ? undefined : implied;
  const margins = observed.products.flatMap(({ margin }) => margin ?? []);
  const isOpen = lacksOutsideShare(observed);
  return {
    inputs: [
      { key: 'elasticity', label: 'Observed elasticity', value: now?.elasticity ?? NaN },
      ...(isOpen ? [{ key: 'outsideShare', label: 'Share who buy nothing', value: now?.outsideShare ?? NaN }] : []),
      ...(margins.length === 1 ? [{ key: 'margin', label: 'Observed margin', value: margins[0] }] : []),
      ...(hasNests(observed)
        ? [{ key: 'nesting', label: 'Nesting, calibrated afresh', value: observed.nesting ?? 0 }]
        : []),
    ],
    edited: implied instanceof Error ? implied.message : editOf(game, observed, implied),
    method: `Demand and costs are calibrated afresh at each value, so that they still give the observed prices and shares. ${isOpen ? 'Another elasticity moves the share who buy nothing, and keeps the margins.' : 'Another elasticity moves the margins, and keeps the share who buy nothing.'}`,
    at: ({ margin, elasticity, outsideShare, nesting }: Partial<Record<string, number>>) => {
      if (!isOpen && margin !== undefined && elasticity !== undefined)
        throw InputError.at([], 'The margin and the elasticity each imply the other here, so vary one of them.');
      // The figure that is varied takes the place of the one that implied it.
      const keepsElasticity = isOpen ? outsideShare === undefined : margin === undefined;
      const given: ObservedProducts = {
        products: observed.products.map((one) =>
          margin === undefined || one.margin === undefined ? one : { ...one, margin },
        ),
        ...present({
          elasticity: elasticity ?? (keepsElasticity ? observed.elasticity : undefined),
          outsideShare: outsideShare ?? (elasticity === undefined ? observed.outsideShare : undefined),
          nesting: nesting ?? observed.nesting,
          total: observed.total,
        }),
      };
      const afresh = impliedLogit(given);
      const { parameters, rows } = calibratedParts(afresh, hasNests(given));
      const products = rowsOf(game, 'products').map((cells, j) => ({ ...cells, ...rows[j] }));
      return {
        scenario: {
          ...game,
          parameters: { ...game.parameters, ...parameters },
          tables: { ...game.tables, products },
          observed: given,
        },
        doubts: doubtsAbout(given, afresh),
      };
    },
  };
}
