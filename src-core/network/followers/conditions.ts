import type { DemandCurve } from '../../economics/demand-curve';
import { SparseLu } from '../../linear/sparse-lu';
import { memoised } from '../../support/memo';
import { requireQuickSteps } from '../size';
import type { NetworkState } from '../states';
import type { Layout } from './layout';
import { PlusFunction } from './plus-function';
import { SmoothedDemand } from './smoothed-demand';
import { VariableCosts } from './variable-costs';

/** Keeps the Jacobian regular where flows or prices are not unique and nothing is smoothed. */
const LEAST_REGULARISATION = 1e-11;

/**
 * The followers' equilibrium conditions in one state, as Robinson's normal map, smoothed. A point holds a number t for
 * each variable and then each row's unknown. A variable's scaled quantity x is the projection of t onto its bounds and
 * its reduced cost is x − t, so complementarity holds by construction and only equations are left:
 *
 *     variable   marginal cost + potential of tail − potential of head + rent − marginal revenue − reduced cost = 0
 *     node       outflow − inflow − output = 0
 *     shared     followers' use + leader's load − capacity or total sales = 0
 *
 * Smoothing by τ comes with a proximal term of weight τ² on every quantity, rent and potential, which picks one
 * solution where there would be many.
 */
export class Conditions {
  readonly costs: VariableCosts;
  /** By market. */
  readonly demands: SmoothedDemand[];
  /** By shared row: the leader's sales in the market, or its flow on the route. */
  readonly leaderLoads: Float64Array;
  /** By variable, at the last point evaluated: its quantity, and that quantity's derivative in t. */
  readonly quantity: Float64Array;
  readonly quantitySlope: Float64Array;
  /** By variable: its equation's derivatives in its own t, and in the unknown of its shared row. */
  readonly diagonal: Float64Array;
  readonly coupling: Float64Array;
  /** By row: minus its equation's derivative in its own unknown. But for markets, that is all regularisation. */
  readonly rowDiagonal: Float64Array;
  /** The Schur complement of the Jacobian on the rows. */
  readonly matrix: SparseLu;
  /** Nine places in that matrix for each variable: its tail, head and shared row, each against each. */
  readonly slots: Int32Array;
  /** The largest scaled residual at the last point evaluated. */
  residual = Infinity;
  /** A rough count of operations so far. Budgets use it in place of time, so that answers repeat. */
  work = 0;
  private readonly variableResiduals: Float64Array;
  private readonly rowResiduals: Float64Array;
  /** By row: what a unit that uses it pays, which for a market is minus its price. */
  private readonly prices: Float64Array;
  private readonly rowStep: Float64Array;
  /** By variable, as they were at the last factorisation. */
  private readonly factored: Record<'quantitySlope' | 'diagonal' | 'coupling', Float64Array>;
  private readonly plus = new PlusFunction();
  private readonly demandsIn = memoised((state: NetworkState) => reachableDemands(this.layout, state));
  private capacities: Float64Array = new Float64Array(0);

  constructor(readonly layout: Layout) {
    const { size, rows, network, scales, tail, head, sharedRow } = layout;
    this.costs = new VariableCosts(layout);
    this.demands = network.markets.map(
      ({ tax }, market) => new SmoothedDemand(tax, scales.markets[market], layout.hasPriceMakers[market]),
    );
    this.leaderLoads = new Float64Array(layout.shared);
    const byVariable = (): Float64Array => new Float64Array(size);
    [this.quantity, this.quantitySlope, this.diagonal] = [byVariable(), byVariable(), byVariable()];
    [this.coupling, this.variableResiduals] = [byVariable(), byVariable()];
    this.factored = { quantitySlope: byVariable(), diagonal: byVariable(), coupling: byVariable() };
    // The extra entry stands for no row, so that the loops need no branch.
    const byRow = (): Float64Array => new Float64Array(rows + 1);
    [this.rowDiagonal, this.rowResiduals, this.prices, this.rowStep] = [byRow(), byRow(), byRow(), byRow()];

    const [firsts, seconds]: number[][] = [[], []];
    const rowsOf = [tail, head, sharedRow];
    for (let j = 0; j < size; j++)
      for (let a = 0; a < 3; a++) {
        const [first, second] = [rowsOf[a][j], rowsOf[(a + 1) % 3][j]];
        if (first === rows || second === rows) continue;
        firsts.push(first);
        seconds.push(second);
      }
    this.matrix = new SparseLu(rows, firsts, seconds, layout.shared);
    requireQuickSteps(this.matrix.operations, 'followersStep');
    this.slots = new Int32Array(9 * size);
    for (let j = 0; j < size; j++)
      for (let k = 0; k < 9; k++) this.slots[9 * j + k] = this.matrix.slotOf(rowsOf[(k / 3) | 0][j], rowsOf[k % 3][j]);
  }

  setState(state: NetworkState): void {
    this.costs.setState(state);
    const demands = this.demandsIn(state);
    for (let market = 0; market < this.demands.length; market++) this.demands[market].setDemand(demands[market]);
    this.capacities = state.capacities;
  }

  /** Whether a row is that of a route with no capacity in this state. Its rent only keeps goods off it, and nobody pays it. */
  isClosed(row: number): boolean {
    const { markets, shared, capacitated } = this.layout;
    return row >= markets && row < shared && this.capacities[capacitated[row - markets]] === 0;
  }

  /**
   * A start for the largest smoothing, under which each sale is about its scale. The totals are set to match: under
   * convex demand, a firm that sold more than the total would seem to gain from its rivals' sales.
   */
  coldStart(): Float64Array {
    const { size, rows, scales, markets, sharedRow, variableScales } = this.layout;
    const point = new Float64Array(size + rows);
    for (let j = 0; j < size; j++) if (sharedRow[j] < markets) point[size + sharedRow[j]] += variableScales[j];
    for (let market = 0; market < markets; market++)
      point[size + market] = Math.max(point[size + market], scales.markets[market]);
    return point;
  }

  /** Evaluates the residuals and the Jacobian's entries, and gives the merit function: the sum of squared scaled residuals. */
  evaluate(point: Float64Array, smoothing: number): number {
    this.evaluateRows(point, smoothing);
    this.evaluateVariables(point, smoothing);
    const { variableResiduals, rowResiduals } = this;
    const { size, rows, rowScales, scales } = this.layout;
    const unit = scales.price;
    let [merit, largest] = [0, 0];
    for (let k = 0; k < size + rows; k++) {
      const residual = Math.abs(k < size ? variableResiduals[k] / unit : rowResiduals[k - size] / rowScales[k - size]);
      merit += residual * residual;
      if (residual > largest) largest = residual;
    }
    this.work += this.evaluationWork();
    this.residual = Number.isFinite(merit) ? largest : Infinity;
    return Number.isFinite(merit) ? merit : Infinity;
  }

  private evaluationWork(): number {
    return 60 * this.layout.size + 400 * this.costs.nonlinear.length + 200;
  }

  isFactorExpensive(): boolean {
    return this.matrix.operations > this.evaluationWork();
  }

  /** The rows' prices, and their residuals before the followers' quantities are added. */
  private evaluateRows(point: Float64Array, smoothing: number): void {
    const { layout, rowResiduals, prices, rowDiagonal, leaderLoads } = this;
    const { size, rows, markets, shared, capacitated, rowScales, scales } = layout;
    const proximalWeight = smoothing * smoothing;
    for (let row = 0; row < markets; row++) {
      const demand = this.demands[row];
      demand.at(point[size + row], smoothing);
      prices[row] = -demand.price.value;
      rowResiduals[row] = leaderLoads[row] - demand.total.value;
      rowDiagonal[row] = demand.total.first + LEAST_REGULARISATION;
    }
    for (let row = markets; row < rows; row++) {
      const quantityPerPrice = rowScales[row] / scales.price;
      prices[row] = point[size + row];
      rowDiagonal[row] = (proximalWeight + LEAST_REGULARISATION) * quantityPerPrice;
      rowResiduals[row] =
        (row < shared ? leaderLoads[row] - this.capacities[capacitated[row - markets]] : 0) -
        proximalWeight * quantityPerPrice * prices[row];
    }
  }

  private evaluateVariables(point: Float64Array, smoothing: number): void {
    const { quantity, quantitySlope, diagonal, coupling, variableResiduals, rowResiduals, prices, plus } = this;
    const { layout, demands } = this;
    const { size, markets, tail, head, sharedRow, variableScales, conduct } = layout;
    const { cost, slope, limit, nonlinear } = this.costs;
    const unit = layout.scales.price;
    const proximalWeight = smoothing * smoothing;
    for (let j = 0; j < size; j++) {
      const scale = variableScales[j];
      plus.at(point[j], smoothing);
      let projection = plus.value;
      let projectionSlope = plus.slope;
      let reducedCost = plus.mirrorValue;
      let reducedCostFall = plus.mirrorSlope;
      if (limit[j] < Infinity) {
        // The projection onto [0, top] is φ(t) − φ(t − top), written on each side so that it does not cancel.
        const top = limit[j] / scale;
        plus.at(point[j] - top, smoothing);
        projection = point[j] > top ? top + reducedCost - plus.mirrorValue : projection - plus.value;
        projectionSlope = point[j] > top ? plus.mirrorSlope - reducedCostFall : projectionSlope - plus.slope;
        reducedCost -= plus.value;
        reducedCostFall += plus.slope;
      }
      const amount = scale * projection;
      const row = sharedRow[j];
      // The slope of marginal cost less marginal revenue in this quantity, at a fixed total.
      let ownSlope = slope[j] + (proximalWeight * unit) / scale;
      coupling[j] = 1;
      if (row < markets) {
        const demand = demands[row];
        ownSlope -= conduct[j] * demand.slope.value;
        coupling[j] = -demand.price.first - conduct[j] * demand.slope.first * amount;
      }
      quantity[j] = amount;
      quantitySlope[j] = scale * projectionSlope;
      diagonal[j] = ownSlope * quantitySlope[j] + unit * (reducedCostFall + LEAST_REGULARISATION);
      variableResiduals[j] =
        cost[j] + ownSlope * amount + prices[tail[j]] - prices[head[j]] + prices[row] - unit * reducedCost;
      rowResiduals[tail[j]] += amount;
      rowResiduals[head[j]] -= amount;
      rowResiduals[row] += amount;
    }
    for (const { variable, segment } of nonlinear) {
      variableResiduals[variable] += segment.marginal(quantity[variable]);
      diagonal[variable] += segment.slope(quantity[variable]) * quantitySlope[variable] || 0;
    }
  }

  /** Adds to the Jacobian's diagonal, so that a step stays short where constant marginal costs leave it singular. */
  regularise(weight: number): void {
    const { diagonal, rowDiagonal, layout } = this;
    const { size, rows, markets, rowScales, scales } = layout;
    for (let j = 0; j < size; j++) diagonal[j] += weight * scales.price;
    for (let row = markets; row < rows; row++) rowDiagonal[row] += (weight * rowScales[row]) / scales.price;
  }

  /** The Jacobian at the last point evaluated, in the slots of `matrix`. Its block of variables is diagonal, and is eliminated. */
  assemble(values: Float64Array): void {
    const { slots, quantitySlope, diagonal, coupling } = this;
    const { size, rows } = this.layout;
    values.fill(0);
    for (let row = 0; row < rows; row++) values[row] = this.rowDiagonal[row];
    for (let j = 0; j < size; j++) addOuter(values, slots, j, quantitySlope[j] / diagonal[j], 1, coupling[j]);
  }

  factor(): void {
    const { matrix, factored } = this;
    factored.quantitySlope.set(this.quantitySlope);
    factored.diagonal.set(this.diagonal);
    factored.coupling.set(this.coupling);
    this.assemble(matrix.values);
    matrix.factor();
    this.work += 20 * this.layout.size + matrix.operations;
  }

  /** Newton's step from the last point evaluated, with the Jacobian last factored: the rows' part, then the variables' by substitution. */
  newtonStep(step: Float64Array): void {
    const { rowStep, variableResiduals } = this;
    const { quantitySlope, diagonal, coupling } = this.factored;
    const { size, rows, tail, head, sharedRow } = this.layout;
    rowStep.set(this.rowResiduals);
    for (let j = 0; j < size; j++) {
      const eliminated = (quantitySlope[j] * variableResiduals[j]) / diagonal[j];
      rowStep[tail[j]] -= eliminated;
      rowStep[head[j]] += eliminated;
      rowStep[sharedRow[j]] -= eliminated;
    }
    this.matrix.solve(rowStep);
    rowStep[rows] = 0;
    for (let j = 0; j < size; j++)
      step[j] =
        -(variableResiduals[j] + rowStep[tail[j]] - rowStep[head[j]] + coupling[j] * rowStep[sharedRow[j]]) /
        diagonal[j];
    for (let row = 0; row < rows; row++) step[size + row] = rowStep[row];
  }
}

/** Leaves out a demand with no highest price that nothing can reach in a state, since no finite rent would keep goods from it. */
function reachableDemands(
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

/** Adds `weight·a·bᵀ` over a variable's tail, head and shared row, where a is (1, −1, `left`) and b is (1, −1, `right`). */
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
