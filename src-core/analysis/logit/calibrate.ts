import { sum } from 'd3-array';
import { idOf } from '../../game/language/tables';
import { memberName } from '../../game/model';
import { FORMAT, type GameScenario, type RowSpec } from '../../scenario/schema';
import { isAnswer, solve } from '../../solve';
import { NoAnswer } from '../../support/errors';
import { brief } from '../../support/numbers';
import { listed } from '../../support/suggest';
import { present } from '../../tables/firm-rows';
import { disagree } from '../calibrate/calibrate';
import { rounded } from '../estimates';
import {
  impliedLogit,
  lacksOutsideShare,
  type ImpliedLogit,
  type ImpliedProduct,
  type ObservedProducts,
} from './implied';
import { logitRules } from './rules';

export interface LogitCalibration extends ImpliedLogit {
  scenario: GameScenario;
  /** With the price and the share that come from solving the game afresh. */
  products: (ImpliedProduct & { fittedPrice: number; fittedShare: number })[];
  warnings: string[];
}

/** The solved game must give each price, and each share, to this share of it. */
const ROUND_TRIP = 1e-6;

/** A game with logit or nested logit demand, in which the observed prices and shares are the equilibrium. */
export function calibrateLogit(observed: ObservedProducts): LogitCalibration {
  const implied = impliedLogit(observed);
  const scenario = gameOf(observed, implied);
  const result = solve(scenario, { details: false });
  if (!isAnswer(result)) throw new NoAnswer(result.status, `The calibrated game was not solved. ${result.message}`);
  const products = implied.products.map((product) => {
    const member = (name: string): string => memberName(name, [idOf(product.name)]);
    const fittedShare = (result.game?.figures[member('share')] ?? NaN) / 100;
    return { ...product, fittedPrice: result.variables[member('price')], fittedShare };
  });
  const missed = products.filter(
    ({ price, share, fittedPrice, fittedShare }) =>
      !(Math.abs(fittedPrice / price - 1) <= ROUND_TRIP && Math.abs(fittedShare / share - 1) <= ROUND_TRIP),
  );
  if (missed.length > 0)
    throw new NoAnswer('limit', `Solved afresh, the calibrated game misses the price or share of ${namesOf(missed)}.`);
  return { scenario, ...implied, products, warnings: [...doubtsAbout(observed, implied), ...assumptions(observed)] };
}

/** What a calibration sets in the game. */
export function calibratedParts(
  { sensitivity, buyers, nesting, products }: ImpliedLogit,
  isNested: boolean,
): { parameters: Record<string, number>; rows: { quality: number; cost: number }[] } {
  return {
    parameters: { sensitivity: rounded(sensitivity), buyers: rounded(buyers), ...(isNested && { nesting }) },
    rows: products.map(({ quality, marginalCost, price }) => ({
      quality: rounded(quality),
      cost: rounded(marginalCost, price),
    })),
  };
}

/** A game keeps its nests at a nesting of zero, so that the nesting can be varied. */
export function hasNests({ products }: Pick<ObservedProducts, 'products'>): boolean {
  return products.some(({ nest }) => nest !== undefined);
}

function gameOf(observed: ObservedProducts, implied: ImpliedLogit): GameScenario {
  const isNested = hasNests(observed);
  const { parameters, rows } = calibratedParts(implied, isNested);
  const nests = new Set(implied.products.map(({ nest }) => nest));
  const products = implied.products.map(({ name, owner, nest, price }, j): RowSpec => ({
    name,
    owner,
    ...(isNested && { nest: nest ?? (nests.has(name) ? `${name} alone` : name) }),
    ...rows[j],
    saving: 0,
    start: price,
    weight: observed.products[j].share,
  }));
  const { outsideShare, elasticity, nesting, total } = observed;
  return {
    format: FORMAT,
    kind: 'game',
    title: 'Calibrated brands',
    notes: `This game began as a calibration of ${isNested ? 'nested ' : ''}logit demand. Each buyer takes one unit or none, and each owner prices all its products together. The average price is weighted by the observed shares.`,
    parameters,
    tables: { products },
    model: logitRules(isNested),
    observed: { products: observed.products, ...present({ outsideShare, elasticity, nesting, total }) },
  };
}

function namesOf(products: { name: string }[]): string {
  return listed(products.map(({ name }) => name));
}

export function negativeCosts({ products }: ImpliedLogit): string[] {
  const negative = products.filter(({ marginalCost, price }) => rounded(marginalCost, price) < 0);
  return negative.length > 0
    ? [
        `The implied marginal cost is negative for ${namesOf(negative)}. Logit demand gives similar markups to cheap and expensive products, and here they exceed the price. Check the margins, and whether these products belong in one market. A saving raises a negative cost.`,
      ]
    : [];
}

export function doubtsAbout(observed: ObservedProducts, implied: ImpliedLogit): string[] {
  const far = implied.products.filter(
    ({ givenMargin, margin }) => givenMargin !== null && disagree(givenMargin, margin),
  );
  const cause =
    observed.elasticity !== undefined && !lacksOutsideShare(observed)
      ? 'The elasticity given was used, and not the margins.'
      : 'The margins do not agree under logit demand, and were fitted by least squares.';
  return [
    ...negativeCosts(implied),
    ...(far.length > 0
      ? [`${cause} The calibrated margin is more than a tenth away from the given one for ${namesOf(far)}.`]
      : []),
  ];
}

export function assumptions(observed: ObservedProducts): string[] {
  const inside = sum(observed.products, ({ share }) => share);
  const isScaled = lacksOutsideShare(observed);
  return [
    !isScaled &&
      `The shares add up to ${brief(100 * inside, 5)}%, so the other ${brief(100 * (1 - inside), 5)}% are taken to buy nothing, or something whose price does not respond.`,
    isScaled &&
      Math.abs(inside - 1) > 1e-9 &&
      `The shares add up to ${brief(100 * inside, 5)}%, and were scaled to 100%.`,
    hasNests(observed) &&
      observed.nesting === undefined &&
      'No nesting parameter was given (--nesting), so it is 0 and the nests have no effect.',
    observed.total === undefined &&
      `Total sales were not given (--quantity), so surplus and profits are for every 100 ${isScaled ? 'units sold' : 'possible buyers'}.`,
  ].filter((sentence) => sentence !== false);
}
