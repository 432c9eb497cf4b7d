import type { DemandCurve } from '../../economics/demand-curve';
import { SparseLu } from '../../linear/sparse-lu';
import { memoised } from '../../support/memo';
import type { NetworkState } from '../states';
import type { Layout } from './layout';
import { Ramp } from './plus-function';
import { Receipts } from './smoothed-demand';
import { Terms } from './variable-costs';

/** Keeps Newton's system solvable where flows or prices are not unique and nothing is rounded. */
const LEAST_DAMPING = 1e-11;

/**
 * The followers' equilibrium conditions in one state, as Robinson's normal map with its corners rounded. A point holds a
 * number t for each variable and then each row's unknown. A quantity is the positive part of t, cut off at its limit, and
 * its reduced cost is the rest, so complementarity holds by construction and what is left are equations:
 *
 *     variable   marginal cost + prices of its rows − marginal revenue − reduced cost = 0
 *     row        what is added − what is taken + the leader's part − capacity or total = 0
 *
 * Rounding of width τ comes with a pull of τ² towards zero on every unknown, which makes the solution unique.
 */
export class Conditions {
  readonly terms: Terms;
  readonly receipts: Receipts[];
  /** The leader's part in each shared row. */
  readonly led: Float64Array;
  /** By variable, at the last point read: its quantity and that quantity's derivative in t. */
  readonly quantity: Float64Array;
  readonly rate: Float64Array;
  /** The derivatives of a variable's condition in its own t, and in the unknown of its row `across`. */
  readonly stiffness: Float64Array;
  readonly coupling: Float64Array;
  /** By row: how fast its balance falls in its own unknown. */
  readonly give: Float64Array;
  readonly matrix: SparseLu;
  /** Nine places in the matrix for each variable: its rows `out`, `into` and `across`, each against each. */
  readonly slots: Int32Array;
  /** The largest residual at the last point, relative to the scales. */
  worst = Infinity;
  /** Arithmetic done so far, roughly. */
  work = 0;
  private readonly excess: Float64Array;
  private readonly imbalance: Float64Array;
  private readonly prices: Float64Array;
  private readonly rowStep: Float64Array;
  private readonly ramp = new Ramp();
  private readonly demandsIn = memoised((state: NetworkState) => demandsWithinReach(this.layout, state));
  private capacities: Float64Array = new Float64Array(0);

  constructor(readonly layout: Layout) {
    const { size, rows, network, scales, out, into, across } = layout;
    this.terms = new Terms(layout);
    this.receipts = network.markets.map(
      ({ tax }, market) => new Receipts(tax, scales.markets[market], layout.hasPriceMakers[market]),
    );
    this.led = new Float64Array(layout.shared);
    const byVariable = (): Float64Array => new Float64Array(size);
    [this.quantity, this.rate, this.stiffness] = [byVariable(), byVariable(), byVariable()];
    [this.coupling, this.excess] = [byVariable(), byVariable()];
    // One more, to stand for no row.
    const byRow = (): Float64Array => new Float64Array(rows + 1);
    [this.give, this.imbalance, this.prices, this.rowStep] = [byRow(), byRow(), byRow(), byRow()];

    const [firsts, seconds]: number[][] = [[], []];
    const sides = [out, into, across];
    for (let j = 0; j < size; j++)
      for (let a = 0; a < 3; a++) {
        const [first, second] = [sides[a][j], sides[(a + 1) % 3][j]];
        if (first === rows || second === rows) continue;
        firsts.push(first);
        seconds.push(second);
      }
    this.matrix = new SparseLu(rows, firsts, seconds);
    this.slots = new Int32Array(9 * size);
    for (let j = 0; j < size; j++)
      for (let k = 0; k < 9; k++) this.slots[9 * j + k] = this.matrix.slotOf(sides[(k / 3) | 0][j], sides[k % 3][j]);
  }

  load(state: NetworkState): void {
    this.terms.load(state);
    const demands = this.demandsIn(state);
    for (let market = 0; market < this.receipts.length; market++) this.receipts[market].load(demands[market]);
    this.capacities = state.capacities;
  }

  /** Whether a row is that of a route with no capacity in this state. Its price only keeps goods off it, and nobody pays it. */
  isClosed(row: number): boolean {
    const { markets, shared, capacitated } = this.layout;
    return row >= markets && row < shared && this.capacities[capacitated[row - markets]] === 0;
  }

  /**
   * A point from which the widest rounding is found. There each sale is about its scale, and the totals must match:
   * under convex demand, a firm that sells more than the total would seem to gain from its rivals' sales.
   */
  coldStart(): Float64Array {
    const { size, rows, scales, markets, across, sizes } = this.layout;
    const point = new Float64Array(size + rows);
    for (let j = 0; j < size; j++) if (across[j] < markets) point[size + across[j]] += sizes[j];
    for (let market = 0; market < markets; market++)
      point[size + market] = Math.max(point[size + market], scales.markets[market]);
    return point;
  }

  /** Reads the conditions at a point, and gives the sum of their squared relative residuals. */
  read(point: Float64Array, width: number): number {
    const { layout, quantity, rate, stiffness, coupling, excess, imbalance, prices, ramp, receipts } = this;
    const { size, rows, markets, out, into, across, sizes, rowSizes, conduct } = layout;
    const { cost, slope, limit, curved } = this.terms;
    const unit = layout.scales.price;
    const pull = width * width;
    this.readRows(point, width);

    for (let j = 0; j < size; j++) {
      const scale = sizes[j];
      ramp.at(point[j], width);
      let share = ramp.value;
      let reduced = ramp.shortfall;
      let rising = ramp.slope;
      let flat = ramp.flatness;
      if (limit[j] < Infinity) {
        const top = limit[j] / scale;
        ramp.at(point[j] - top, width);
        share = point[j] > top ? top + reduced - ramp.shortfall : share - ramp.value;
        rising = point[j] > top ? ramp.flatness - flat : rising - ramp.slope;
        reduced -= ramp.value;
        flat += ramp.slope;
      }
      const amount = scale * share;
      const row = across[j];
      let steepness = slope[j] + (pull * unit) / scale;
      coupling[j] = 1;
      if (row < markets) {
        const receipt = receipts[row];
        steepness -= conduct[j] * receipt.slope.value;
        coupling[j] = -receipt.price.first - conduct[j] * receipt.slope.first * amount;
      }
      quantity[j] = amount;
      rate[j] = scale * rising;
      stiffness[j] = steepness * rate[j] + unit * (flat + LEAST_DAMPING);
      excess[j] = cost[j] + steepness * amount + prices[out[j]] - prices[into[j]] + prices[row] - unit * reduced;
      imbalance[out[j]] += amount;
      imbalance[into[j]] -= amount;
      imbalance[row] += amount;
    }
    for (const { variable, tranche } of curved) {
      excess[variable] += tranche.marginal(quantity[variable]);
      stiffness[variable] += tranche.slope(quantity[variable]) * rate[variable] || 0;
    }

    let [squares, worst] = [0, 0];
    for (let k = 0; k < size + rows; k++) {
      const residual = Math.abs(k < size ? excess[k] / unit : imbalance[k - size] / rowSizes[k - size]);
      squares += residual * residual;
      if (residual > worst) worst = residual;
    }
    this.work += 60 * size + 400 * curved.length + 200;
    this.worst = Number.isFinite(squares) ? worst : Infinity;
    return Number.isFinite(squares) ? squares : Infinity;
  }

  private readRows(point: Float64Array, width: number): void {
    const { layout, imbalance, prices, give, led } = this;
    const { size, rows, markets, shared, capacitated, rowSizes, scales } = layout;
    for (let row = 0; row < markets; row++) {
      const receipt = this.receipts[row];
      receipt.at(point[size + row], width);
      prices[row] = -receipt.price.value;
      imbalance[row] = led[row] - receipt.total.value;
      give[row] = receipt.total.first + LEAST_DAMPING;
    }
    for (let row = markets; row < rows; row++) {
      const softness = rowSizes[row] / scales.price;
      prices[row] = point[size + row];
      give[row] = (width * width + LEAST_DAMPING) * softness;
      imbalance[row] =
        (row < shared ? led[row] - this.capacities[capacitated[row - markets]] : 0) -
        width * width * softness * prices[row];
    }
  }

  /** Holds every unknown near where it is, so that a step stays short where flat costs leave the Jacobian singular. */
  damp(share: number): void {
    const { stiffness, give, layout } = this;
    const { size, rows, markets, rowSizes, scales } = layout;
    for (let j = 0; j < size; j++) stiffness[j] += share * scales.price;
    for (let row = markets; row < rows; row++) give[row] += (share * rowSizes[row]) / scales.price;
  }

  /** Factors the Jacobian at the last point read, with the variables eliminated so that only the rows are left. */
  factor(): void {
    const { matrix, slots, rate, stiffness, coupling } = this;
    const { values } = matrix;
    values.fill(0);
    for (let row = 0; row < this.layout.rows; row++) values[row] = this.give[row];
    for (let j = 0; j < rate.length; j++) {
      const response = rate[j] / stiffness[j];
      addOuter(values, slots, j, response, 1, coupling[j]);
    }
    matrix.factor();
    this.work += 20 * rate.length + matrix.operations;
  }

  /** Newton's step from the last point read, after `factor`. */
  newtonStep(step: Float64Array): void {
    const { rowStep, excess, rate, stiffness, coupling } = this;
    const { size, rows, out, into, across } = this.layout;
    rowStep.set(this.imbalance);
    for (let j = 0; j < size; j++) {
      const shed = (rate[j] * excess[j]) / stiffness[j];
      rowStep[out[j]] -= shed;
      rowStep[into[j]] += shed;
      rowStep[across[j]] -= shed;
    }
    this.matrix.solve(rowStep);
    rowStep[rows] = 0;
    for (let j = 0; j < size; j++)
      step[j] = -(excess[j] + rowStep[out[j]] - rowStep[into[j]] + coupling[j] * rowStep[across[j]]) / stiffness[j];
    for (let row = 0; row < rows; row++) step[size + row] = rowStep[row];
  }
}

/** Leaves out a demand with no highest price that nothing can reach in a state, since no finite rent would keep goods from it. */
function demandsWithinReach(
  { routeGraph, network }: Layout,
  { demands, plants, capacities }: NetworkState,
): readonly (DemandCurve | undefined)[] {
  const hasPole = ({ line, price }: DemandCurve): boolean => !line && price.at(0).value === Infinity;
  if (!demands.some(hasPole)) return demands;
  const reached = routeGraph.reachable(
    network.locations.filter((_, plant) => plants[plant].limit > 0),
    capacities,
  );
  return demands.map((demand, market) => (reached.has(market) || !hasPole(demand) ? demand : undefined));
}

/** Adds `weight·a·bᵀ` over a variable's three rows, where a is (1, −1, `left`) and b is (1, −1, `right`). */
export function addOuter(
  values: Float64Array,
  slots: Int32Array,
  variable: number,
  weight: number,
  left: number,
  right: number,
): void {
  const at = 9 * variable;
  values[slots[at]] += weight;
  values[slots[at + 1]] -= weight;
  values[slots[at + 2]] += weight * right;
  values[slots[at + 3]] -= weight;
  values[slots[at + 4]] += weight;
  values[slots[at + 5]] -= weight * right;
  values[slots[at + 6]] += weight * left;
  values[slots[at + 7]] -= weight * left;
  values[slots[at + 8]] += weight * left * right;
}
