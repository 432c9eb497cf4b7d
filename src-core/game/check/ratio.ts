import { Dependence } from '../../formula/dependence';
import { nodesOf, type Expr } from '../../formula/graph';
import { boundReplies } from './bounds';
import { partsOf, type HeldProgram } from './held-program';
import { rangesIn } from './own-problem';
import { Replies } from './replies';

/** The method converges faster than linearly. */
const MOST_ROUNDS = 20;

/**
 * Dinkelbach's method. A cost N/D with D > 0 is below a level t just where N − t·D is negative. Under logit or CES demand
 * that is a sum with a term for each of the firm's prices, and each term is bounded alone. Tells whether no reply is left
 * that betters the best one by more than `gap`.
 */
export function boundRatio(replies: Replies, gap: number): boolean {
  const { program, sample } = replies;
  const ratio = program.constraints.length === 0 ? ratioOf(program) : undefined;
  if (!ratio) return false;
  for (let round = 0; round < MOST_ROUNDS && replies.best; round++) {
    const [level, point] = [replies.cost, replies.best.slice()];
    const parts = partsOf({
      ...program,
      variables: program.variables.map((variable, j) => ({ ...variable, start: point[j] })),
      objective: program.graph.linear([ratio.numerator, ratio.denominator], [1, -level]),
    });
    if (parts.some(({ places }) => places.length > 1)) return false;
    const share = (replies.widened(gap) * ratio.least) / (2 * parts.length);
    let fall = 0;
    for (const { part, places } of parts) {
      const own = new Replies(part, sample, true);
      const before = own.cost;
      if (!boundReplies(own, share) || !own.best) return false;
      point[places[0]] = own.best[0];
      fall += before - own.cost;
    }
    if (fall <= share * parts.length) return true;
    replies.offer(point);
    if (!(replies.cost < level)) return false;
  }
  return false;
}

/** The objective as a ratio, if one divisor that is at `least` some positive number divides all its terms. */
function ratioOf(program: HeldProgram): { numerator: Expr; denominator: Expr; least: number } | undefined {
  const { graph, objective, variables } = program;
  const reciprocal = nodesOf([objective]).findLast(
    ({ op, args }) => op === 'power' && args[0].op === 'sum' && args[1].op === 'constant' && args[1].value === -1,
  );
  if (!reciprocal || reciprocal.random) return undefined;
  const [denominator] = reciprocal.args;
  const [numerator, rest, inReciprocal] = [graph.one, graph.zero, graph.variable(variables.length)].map(
    (value) => graph.substitute([objective], (node) => (node === reciprocal ? value : undefined))[0],
  );
  const isLinear = new Dependence([inReciprocal], (j) => j === variables.length).degree(inReciprocal) === 1;
  const least = rangesIn(program)(denominator).low;
  return isLinear && rest === graph.zero && least > 0 ? { numerator, denominator, least } : undefined;
}
