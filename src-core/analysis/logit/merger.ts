import { group, sum } from 'd3-array';
import { idOf, keyOfRow } from '../../game/language/tables';
import { memberName } from '../../game/model';
import { withValue } from '../../scenario/paths';
import { Resolver } from '../../scenario/resolver';
import { cellOf, rowsOf } from '../../scenario/rows';
import { difference } from '../../support/numbers';
import { brokenUpOwners } from '../compare/damages';
import type { Solved } from '../compare/differences';
import { compensatingSaving } from '../compare/merger';
import { solveLike, type Side } from '../compare/paired';
import { diversionsIn, meanUtilities, scaledMarkups, type Brand } from './demand';
import type { LogitMerger, ProductChange } from './result';

interface Product extends Brand {
  name: string;
  price: number;
  markup: number;
}

interface LogitState {
  products: Product[];
  sensitivity: number;
  nesting: number;
  surplus: number;
}

/** An answer has the markups and shares of logit demand if they agree to this. */
const AGREEMENT = 1e-6;

/** Reads an answer by the names of the logit rules. Nothing unless it meets logit's conditions, whatever else the rules say. */
function logitStateOf({ scenario, answer: { variables, game } }: Solved): LogitState | undefined {
  if (scenario.kind !== 'game' || !game || scenario.parameters?.sensitivity === undefined) return undefined;
  const resolver = new Resolver(scenario);
  const sensitivity = resolver.number('sensitivity', []);
  const nesting = Object.hasOwn(scenario.parameters, 'nesting') ? resolver.number('nesting', []) : 0;
  const products = rowsOf(scenario, 'products').map((row, j): Product => {
    const key = idOf(keyOfRow(row, j));
    const [owner, nest] = ['owner', 'nest'].map((column) => String(idOf(cellOf(row, column))));
    const figure = (name: string): number => game.figures[memberName(name, [key])] ?? NaN;
    const price = variables[memberName('price', [key])];
    return {
      name: String(key),
      owner,
      nest: nest || undefined,
      price,
      share: figure('share') / 100,
      markup: figure('markup'),
    };
  });
  const isLogit = scaledMarkups(products, nesting).every(
    (markup, j) => Math.abs((sensitivity * products[j].markup) / markup - 1) <= AGREEMENT,
  );
  const surplus = game.figures.consumerSurplus ?? NaN;
  return isLogit && [surplus, ...products.map(({ price }) => price)].every(Number.isFinite)
    ? { products, sensitivity, nesting, surplus }
    : undefined;
}

function haveOneDemand(a: LogitState, b: LogitState): boolean {
  const [was, is] = [a, b].map(({ products, nesting, sensitivity }) =>
    meanUtilities(products, nesting).map((utility, j) => utility + sensitivity * products[j].price),
  );
  const isSame = ({ name, nest }: Product, j: number): boolean =>
    name === b.products[j].name && nest === b.products[j].nest && Math.abs(was[j] - is[j]) <= AGREEMENT;
  return (
    a.sensitivity === b.sensitivity && a.nesting === b.nesting && was.length === is.length && a.products.every(isSame)
  );
}

/** Nothing unless both sides are games of the same logit demand, in which products are owned together differently. */
export function logitMerger(before: Side, after: Side): LogitMerger | undefined {
  const [from, to] = [before, after].map(logitStateOf);
  if (!from || !to || !haveOneDemand(from, to)) return undefined;
  const { products: old, sensitivity, nesting } = from;
  const owners = to.products.map(({ owner }) => owner);
  const diversionsOf = diversionsIn(old, nesting);
  const needed = scaledMarkups(
    old.map((product, j) => ({ ...product, owner: owners[j] })),
    nesting,
  );
  const products = old.map(({ name, owner, price, share, markup }, j): ProductChange => {
    const marginalCost = price - markup;
    const changes = {
      ...{ name, owner: owners[j], formerOwner: owner, price, share, marginalCost },
      priceChange: difference(to.products[j].price, price),
      shareChange: difference(to.products[j].share, share),
    };
    // 1 for a product that its owner gains, and −1 for one that it loses.
    const gained = old.map((other, k) => Number(owners[k] === owners[j]) - Number(other.owner === owner));
    if (gained.every((sign) => sign === 0)) return changes;
    const diversions = diversionsOf(j);
    const pressure = sum(old, (other, k) => gained[k] * diversions[k] * other.markup);
    const screen = {
      diversions,
      diversionToNothing: 1 - sum(diversions),
      diversionToPartners: sum(diversions, (part, k) => (gained[k] > 0 ? part : 0)),
      upwardPricingPressure: pressure,
      guppi: pressure / price,
      compensatingSaving: marginalCost > 0 ? (needed[j] / sensitivity - markup) / marginalCost : null,
    };
    return { ...changes, screen };
  });
  if (!products.some(({ screen }) => screen)) return undefined;
  const broken = brokenUpOwners(old, to.products);
  // Consumer surplus is −buyers·ln(outside share)/α.
  const buyers = (-from.surplus * sensitivity) / Math.log(1 - sum(old, ({ share }) => share));
  const overpaidTo = (isMember: boolean): number =>
    sum(products, (one) => (broken.includes(one.formerOwner) === isMember ? -one.priceChange * one.share * buyers : 0));
  const lostVolume = buyers * sum(products, ({ shareChange }) => shareChange);
  return {
    products,
    averagePriceChange:
      sum(products, ({ share, priceChange }) => share * priceChange) / sum(old, ({ share, price }) => share * price),
    consumersLoss: difference(from.surplus, to.surplus),
    ...savingFor(products, from.surplus, before, after),
    ...(broken.length > 0 && {
      damages: { owners: broken, overcharge: overpaidTo(true), umbrella: overpaidTo(false), lostVolume },
    }),
  };
}

/** As a merger's saving is entered: the same share of each cost, in place of any that the products had. */
function savingFor(
  products: ProductChange[],
  surplus: number,
  before: Side,
  after: Side,
): Pick<LogitMerger, 'compensatingSaving' | 'savers' | 'whyNoSaving'> {
  const joined = [...group(products, ({ owner }) => owner).values()].filter((own) =>
    own.some(({ formerOwner }) => formerOwner !== own[0].formerOwner),
  );
  // The buyer in a remedy joins products too, but keeps its name and claims no saving.
  const merged = joined.filter(([{ owner }]) => !products.some(({ formerOwner }) => formerOwner === owner));
  const saving = (merged.length > 0 ? merged : joined).flat();
  const savers = saving.map(({ name }) => name);
  if (saving.length === 0 || before.scenario.kind !== 'game') return { compensatingSaving: null, savers };
  const lossWith = (cut: number): number => {
    const scenario = saving.reduce(
      (so, product) => withValue(so, ['tables', 'products', products.indexOf(product), 'saving'], cut),
      after.scenario,
    );
    return 1 - (solveLike(after, scenario)?.game?.figures.consumerSurplus ?? NaN) / surplus;
  };
  const negative = saving.flatMap(({ name, marginalCost }) => (marginalCost < 0 ? name : []));
  const found = compensatingSaving(lossWith, 1e-10, negative);
  return 'saving' in found
    ? { compensatingSaving: found.saving, savers }
    : { compensatingSaving: null, savers, whyNoSaving: found.unavailable };
}
