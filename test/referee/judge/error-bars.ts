import { pathsIn, valueAt } from '../doctoring';
import { sumOf } from '../reference/numerics';
import { fault, shown, unjudged } from './verdict';

/** Settings for answers so rough that their errors dwarf those of the answer that was judged. */
export const ROUGH_SOLVERS = Array.from({ length: 8 }, (_, k) => ({
  sampler: 'monte-carlo',
  samples: 256,
  seed: k + 1,
}));

/** The root mean square of eight normal errors leaves this range around their standard error once in 7,500 times. */
const RATIO = { least: 1 / 4, most: 3 };
/** An error below this share of a figure, or of one, is that of the search and not of the sample. */
const NEGLIGIBLE = 1e-4;

/** The figures of choices under uncertainty. A list of owners is laid out by name, since its errors leave some out. */
function figuresIn({ price, quantity, firms = [], owners = [], planOnMeans, caution = [] }) {
  const byName = (items, figuresOf) => Object.fromEntries(items.map((item) => [item.name, figuresOf(item)]));
  return {
    price,
    quantity,
    firms: byName(firms, (firm) => ({
      quantity: firm.quantity,
      profit: firm.profit,
      capacity: firm.capacity,
      chanceFull: (firm.built ?? firm).chanceFull,
    })),
    owners: byName(owners, ({ riskAdjustedProfit, forward }) => ({ riskAdjustedProfit, forward })),
    planOnMeans: { loss: planOnMeans?.loss },
    caution: byName('firms' in caution ? caution.firms : caution, (figures) => figures),
  };
}

const rootMeanSquare = (values) => Math.sqrt(sumOf(values, (value) => value ** 2) / values.length);

/** Each figure's standard error in rough answers is about as large as its true error, and one without any has none. */
export function judgeErrorBars(result, roughResults) {
  if (roughResults.some(({ market }) => !market)) return unjudged('error bars where a rough sample has no answer');
  if (result.warnings.some((note) => /of its best (moves|outputs)/.test(note)))
    return unjudged('error bars of one best move among many');
  const truth = figuresIn(result.market);
  const rough = roughResults.map(({ market }) => [figuresIn(market), figuresIn(market.standardErrors ?? {})]);
  return pathsIn(truth).flatMap((path) => {
    const exact = valueAt(truth, path);
    const actual = rootMeanSquare(rough.map(([figures]) => valueAt(figures, path) - exact));
    const stated = rootMeanSquare(rough.map(([, errors]) => valueAt(errors, path) ?? 0));
    const slack = NEGLIGIBLE * Math.max(Math.abs(exact), 1);
    const message = `${path.join('.')} is out by ${shown(actual)}, with a standard error of ${shown(stated)}`;
    if (!(actual <= RATIO.most * stated + slack)) return fault('error bar too narrow', message);
    return actual + slack < RATIO.least * stated ? fault('error bar too wide', message) : [];
  });
}
