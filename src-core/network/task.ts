import { shocksIn } from '../formula/graph';
import { integrandShape, needsPasses } from '../formula/separate';
import { underCap } from '../outcome/cap';
import { figuresOf } from '../outcome/errors';
import { mainFigures } from '../outcome/solution';
import type { SampledTask } from '../sampling/estimate';
import type { Sample } from '../sampling/sample';
import { selectShocks } from '../sampling/shocks';
import { InputError } from '../support/errors';
import { clamp } from '../support/numbers';
import { routeGraphOf } from './route-graph';
import { requireRoomForFlows } from './size';
import { withKinksOf } from '../states/formula-kinks';
import { withSumsMerged } from '../states/normal-sums';
import { activeSetsAfter } from './active-sets';
import { equilibriumOf, type Equilibrium } from './equilibrium';
import { outcomeWalk } from './adapter';
import { sourcesOf, uncertainParts, type Network } from './model';
import { contract } from './followers/contraction';
import { shipperGroups } from './followers/layout';
import { formulasOf, sampleNetwork, type NetworkFormulas } from './states';

/** States times the followers' unknowns: what fits in memory, and what is solved when the user names no number. */
const UNKNOWNS = { most: 2 ** 24, usual: 2 ** 15 };
const DEFAULT_STATES = { fewest: 64, most: 2048 };
const QUICK_REPLICATION = 256;
/** Points in an expectation when the user names no number, by whether each evaluation passes over them. */
const DEFAULT_POINTS = { withPasses: 2 ** 10, averagedOnce: 2 ** 16 };

export interface NetworkTask extends SampledTask<Equilibrium> {
  formulas: NetworkFormulas;
}

/** A network as something to be solved on a sample. */
export function networkTask(network: Network, effort: number): NetworkTask {
  const formulas = formulasOf(network);
  const { expectations, hasStates, isRounded } = formulas;
  const unknowns = hasStates ? unknownsOf(network) : 0;
  const solve = (sample: Sample, near?: Equilibrium): Equilibrium => {
    if (sample.size * unknowns > UNKNOWNS.most)
      throw InputError.at(
        ['solver', 'samples'],
        `When firms observe the shocks, the limit for this network is ${Math.floor(UNKNOWNS.most / unknowns)} samples or states, and there are ${sample.size}.`,
      );
    // Across a jump the other side's plan may be the better, and an ascent would not find it.
    const start = near?.capPrice?.jumpsFrom === undefined ? near : undefined;
    return underCap(
      network,
      (priced) => equilibriumOf(sampleNetwork(formulasOf(priced), sample), effort, start),
      ({ outcome }) => outcome,
      near?.capPrice?.price,
    );
  };
  const shocks = selectShocks(network.uncertainty, shocksIn(expectations));
  return {
    formulas,
    shocks,
    shape: hasStates ? 'kinked' : integrandShape(expectations),
    affordable: hasStates
      ? clamp(2 ** Math.floor(Math.log2(UNKNOWNS.usual / unknowns)), DEFAULT_STATES.fewest, DEFAULT_STATES.most)
      : DEFAULT_POINTS[isRounded || needsPasses(expectations) ? 'withPasses' : 'averagedOnce'],
    ...(hasStates && {
      quickReplication: QUICK_REPLICATION,
      observation: {
        shocks: withSumsMerged(shocks, uncertainParts(network)),
        hasMoves: network.leader !== undefined,
        activeSetsAfter: (equilibrium) => withKinksOf(formulas, activeSetsAfter(equilibrium)),
        isOnlyLocal: ({ leaderSolution }) => leaderSolution?.proof === undefined,
      },
    }),
    solve: (sample) => solve(sample),
    resolve: solve,
    figures: ({ outcome }) => mainFigures(outcome),
    otherFigures: ({ outcome }) => figuresOf(outcomeWalk(outcome)),
  };
}

/** About how many variables and rows the followers have in one state. */
function unknownsOf(network: Network): number {
  const routeGraph = routeGraphOf(network);
  let flows = 0;
  return shipperGroups(network).reduce((all, { plants }) => {
    const { nodes, arcs } = contract(routeGraph, sourcesOf(network, plants));
    requireRoomForFlows((flows += arcs.length));
    return all + nodes.length + arcs.length;
  }, network.markets.length + network.plants.length);
}
