import { extent, group } from 'd3-array';
import { isUnlimited } from '../../../market/curves/merit-order';
import type { Curves, MeritStep } from '../../../market/result';
import { listed } from '../../../support/suggest';
import { noteOf } from '../../blocks';
import { roleOf } from '../../firms';
import { withUnit, type Colour, type PlotChart, type Series, type XY } from '../../model';
import { shortened } from '../../number-format';
import { distinctColours, hasPlants } from '../../owners';
import { leaderColour, type MarketReading } from '../reading';
import { LIGHT } from '../../charts/palette';
import { between, demandLine, marks } from '../../charts/series';

/** More owners than the palette has colours are coloured by role, and more plants are not named. */
const MOST_NAMED = LIGHT.firms.length;
/** Leaves room in the legend for the role after a name. */
const LONGEST_NAME = 20;
/** Demand is cut off this far above the price and the dearest plant, or it would flatten the steps. */
const HEADROOM = 1.4;

export function meritOrderChart(reading: MarketReading, { demand, meritOrder = [] }: Curves): PlotChart {
  const { price, quantity, units, uncertainCapacities } = reading;
  const steps = upTo(demand[demand.length - 1].quantity, meritOrder);
  const [low = 0, high = 0] = extent([0, price, ...steps.flatMap(({ firstCost, lastCost }) => [firstCost, lastCost])]);
  const line = demandLine(demand, 'ink');
  const drawn = new Set(steps.map(({ row }) => row));
  const beyond = reading.plants.filter((firm, row) => firm.quantity > 0 && !drawn.has(row)).map(({ name }) => name);
  const plants = [...drawn].map((row) => reading.firms[row]);
  const unlimited = plants.filter((plant) => isUnlimited(plant, reading)).map(({ name }) => name);
  const isByOwner = new Set(plants.map(({ owner }) => owner)).size <= MOST_NAMED;
  // The legend has only their owners.
  const names = hasPlants(plants) && plants.length <= MOST_NAMED ? plants.map(({ name }) => name) : [];
  const charges = [...(reading.taxRevenue === 0 ? [] : ['tax']), ...(reading.carbonPrice ? ['the carbon price'] : [])];
  const note = noteOf([
    `Plants by rising marginal cost${charges.length > 0 ? `, with ${listed(charges)}` : ''}${names.length > 0 ? `: ${listed(names, MOST_NAMED)}` : ''}.`,
    'A firm with market power may hold back a plant that costs less than the price.',
    uncertainCapacities.size > 0 && 'A capacity that depends on shocks is drawn at its mean.',
    steps.some(({ firstCost, lastCost }) => firstCost === 0 && lastCost === 0) &&
      'A plant that costs nothing has no height.',
    unlimited.length > 0 &&
      `${listed(unlimited)} could fill the chart, and ${unlimited.length > 1 ? 'are cut off a little past their outputs' : 'is cut off a little past its output'}.`,
    beyond.length > 0 && `Producing too, but beyond the right edge: ${listed(beyond)}.`,
  ]);
  return {
    kind: 'plot',
    id: 'merit-order',
    isWide: true,
    title: 'The merit order against demand',
    note,
    x: { label: withUnit('Total output', units.quantity), fromZero: true },
    y: { label: withUnit('Cost and price', units.price), fromZero: true },
    series: [
      ...(isByOwner ? byOwner(steps, reading) : byRole(steps, reading)),
      { ...line, points: between(line.points, low, HEADROOM * high) },
      ...marks('Equilibrium', 'dot', [{ x: quantity, y: price }]),
    ],
  };
}

/** Spare capacity far beyond demand would squeeze the plants that matter. */
function upTo(reach: number, steps: MeritStep[]): MeritStep[] {
  return steps
    .filter(({ from, to }) => from < Math.min(to, reach))
    .map((step) => {
      const { from, to, firstCost, lastCost } = step;
      if (to <= reach) return step;
      return { ...step, to: reach, lastCost: firstCost + ((reach - from) / (to - from)) * (lastCost - firstCost) };
    });
}

/** Neighbouring steps share one outline, so that no seam shows between them. */
function area(label: string, colour: Colour, steps: MeritStep[]): Series {
  const points = steps.flatMap(({ from, to, firstCost, lastCost }, k): XY[] => [
    ...(k > 0 && steps[k - 1].to === from ? [] : [{ x: from, y: 0 }]),
    { x: from, y: firstCost },
    { x: to, y: lastCost },
    ...(steps.at(k + 1)?.from === to ? [] : [{ x: to, y: 0 }]),
  ]);
  return { type: 'area', label, colour, points };
}

function byOwner(steps: MeritStep[], { plants }: MarketReading): Series[] {
  const owners = group(steps, ({ row }) => plants[row].owner);
  const colours = distinctColours(plants, [...owners.keys()]);
  return [...owners].map(([owner, own], k) =>
    area(`${shortened(owner, LONGEST_NAME)} (${roleOf(plants[own[0].row])})`, colours[k], own),
  );
}

function byRole(steps: MeritStep[], reading: MarketReading): Series[] {
  const first = leaderColour(reading);
  const roles: [role: string, label: string, colour: Colour][] = [
    ['leader', reading.leaders.length > 1 ? 'Leaders' : 'Leader', first],
    ['price taker', 'Price takers', 'muted'],
    ['follower', 'Other followers', first + 1],
  ];
  return roles.flatMap(([role, label, colour]) => {
    const own = steps.filter(({ row }) => roleOf(reading.plants[row]) === role);
    return own.length > 0 ? [area(label, colour, own)] : [];
  });
}
