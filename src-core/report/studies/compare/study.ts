import { answered, questionOf, type Compared } from '../../../analysis/compare/study';
import { agrees } from '../../../analysis/from-data';
import { observedInputs } from '../../../analysis/inputs/observed-inputs';
import { outlineOf } from '../../../scenario/kinds';
import { ownerName } from '../../../scenario/resolve-owners';
import type { ComparisonSpec, Scenario } from '../../../scenario/schema';
import { isAnswer, type Result } from '../../../solve';
import { inSentence } from '../../../support/numerals';
import type { OnProgress } from '../../../support/progress';
import { listed } from '../../../support/suggest';
import { noteOf, notes, unitsOf } from '../../blocks';
import type { Block, Report } from '../../model';
import { formatNumber } from '../../number-format';
import { questionInNotes } from '../../report';
import { basisOfLogit } from '../logit';
import { describeRuns, SIGNATURE } from '../../sections/method';
import { againstBefore, isClearChange, movement } from './change-table';
import { comparisonBlocks, type SidePart } from './comparison';
import { contrastOf, lineIn, overviewTable, type Case } from './overview';
import { rangePart } from './range';

/** A first page has these before anything else, in this order. */
export const ASKED_FOR = { everyCase: -5, findings: -4, overview: -3, range: -2 };
/** A headline has at most this many cases. */
const MOST_VERDICTS = 3;

export interface ComparedPart extends Pick<Report, 'asked'> {
  blocks: Block[];
  finding: string;
  /** Its rows in a table of several comparisons. */
  cases: Case[];
}

export function savedComparison(
  scenario: Scenario,
  spec: ComparisonSpec,
  id: string,
  onProgress: OnProgress,
): ComparedPart {
  const compared = answered(questionOf(scenario, [spec]), spec.over, onProgress);
  const part = comparedPart(compared, id, spec.change === 'baseline');
  // One that was taken as far as a remedy or a range is what the report is for.
  if (!compared.range && compared.sides.length === 2) return part;
  const question = questionInNotes(scenario) ?? questionAbout(compared.sides);
  return {
    ...part,
    asked: { question, headline: part.finding, closing: `Computed by ${SIGNATURE}. ${methodOf(compared)}` },
  };
}

/** Of every solve, those along the range too. */
export function methodOf({ comparison, range }: Compared): string {
  const along = range?.points.flatMap(({ found }): { status: string }[] =>
    'status' in found ? [found] : found.comparison.results,
  );
  return describeRuns([...comparison.results, ...(along ?? [])]);
}

/** One table of all saved comparisons, where there are several. A merger that is saved again with another remedy has one row. */
export function overviewOfSaved(scenario: Scenario, parts: Pick<ComparedPart, 'cases'>[]): Block[] {
  if (parts.filter(({ cases }) => cases.length > 0).length < 2) return [];
  const isMergers = scenario.comparisons?.every(({ change }) => change === 'merger' || change === 'baseline');
  const rows = parts.flatMap(({ cases }, k) => {
    const isRepeat = k > 0 && parts[k - 1].cases.at(0)?.label === cases.at(0)?.label;
    return isRepeat ? cases.slice(1) : cases;
  });
  return overviewTable('comparisons', isMergers ? 'No merger' : 'No change', rows, unitsOf(scenario)).map((block) => ({
    ...block,
    summaryRank: ASKED_FOR.everyCase,
  }));
}

/** All that a comparison shows: its sides in one table if there are several, their range, and each in full. */
export function comparedPart(compared: Compared, id: string, listsEdits: boolean): ComparedPart {
  const { sides, comparison, range } = compared;
  const cases = sides.slice(1).map(({ label, title = label, remedy }, k): Case => ({
    label: remedy === undefined ? title : `${label}: ${remedy}`,
    contrasted: contrastOf(compared, k + 1),
    isRemedy: remedy !== undefined,
  }));
  const { blocks: details, parts } = comparisonBlocks(sides, comparison, id, undefined, listsEdits);
  const ranged = range && rangePart(compared, range, id);
  const withRange = (text: string, ending = ''): string =>
    ranged?.finding ? `${text} ${ranged.finding}${ending}.` : text;
  const finding = withRange(parts[0].finding);
  const along = (ranged?.blocks ?? []).map((block) =>
    block.kind === 'table' ? block : ranked(block, ASKED_FOR.range),
  );
  const overview = (before: string): Block[] =>
    overviewTable(`${id}-overview`, before, cases, unitsOf(sides[0].scenario)).map((block) =>
      ranked(block, ASKED_FOR.overview),
    );
  const note = basisOf(sides[0].scenario, comparison.results[0]);
  if (cases.length === 1) {
    const [first, ...rest] = details;
    if (!range) return { blocks: [{ ...first, note }, ...rest], finding, cases };
    const totals = rest.find(({ kind }) => kind === 'table');
    const tables = rest.map((block) => (block === totals ? ranked(block, ASKED_FOR.overview) : block));
    return { blocks: [ranked({ ...first, note }, ASKED_FOR.findings), ...along, ...tables], finding, cases };
  }
  if (listsEdits) {
    const each = details.map((block) => (block.id.endsWith('-finding') ? ranked(block, ASKED_FOR.findings) : block));
    return { blocks: [...overview(sides[0].label), ...along, ...each], finding, cases };
  }
  const verdicts = remedySentences(compared, cases, parts);
  const caveats = sharedCaveats(sides, parts);
  const screening = parts[0].screening.map((text) => `For the merger alone, ${text[0].toLowerCase()}${text.slice(1)}`);
  const stated = [...screening, ...new Set(sides.flatMap(({ terms = [] }) => terms))];
  const summary = notes(`${id}-remedies`, sides[1].title ?? '', [...verdicts, ...stated, ...caveats]);
  return {
    blocks: [
      ...summary.map((block) => ranked({ ...block, note, caveats }, ASKED_FOR.findings)),
      ...overview('No merger'),
      ...along,
      // Their tables run over pages, far from the heading that says which case they are for.
      ...parts.flatMap(({ blocks }, k) =>
        blocks.map((block, place) =>
          k + place > 0 ? { ...block, title: `${sides[k + 1].label}: ${block.title}` } : block,
        ),
      ),
    ],
    finding: withRange(verdicts.slice(0, MOST_VERDICTS).join(' '), ' without a remedy'),
    cases,
  };
}

function ranked(block: Block, summaryRank: number): Block {
  return { ...block, summaryRank };
}

/** Each once, with the cases that have it unless all do. */
function sharedCaveats(sides: Compared['sides'], parts: SidePart[]): string[] {
  return [...new Set(parts.flatMap(({ caveats }) => caveats))].map((text) => {
    const having = parts.flatMap(({ caveats }, k) => (caveats.includes(text) ? sides[k + 1].label : []));
    return having.length === parts.length ? text : `${listed(having)}: ${text}`;
  });
}

/** What a calibrated market takes for granted, which a reader of its comparisons may see nowhere else. */
function basisOf(scenario: Scenario, before: Result): string | undefined {
  if (scenario.kind === 'game') return basisOfLogit(scenario);
  const { firms, market } = outlineOf(scenario);
  const observed = market?.observed;
  const elasticity = observedInputs(scenario).at(0)?.value;
  if (observed?.source !== 'calibration' || elasticity === undefined) return undefined;
  const leaders = [...new Set(firms.filter(({ role }) => role === 'leader').map(ownerName))];
  const { price = observed.price } = (isAnswer(before) && before.market) || {};
  return noteOf([
    `Calibrated to the observed outputs, a price of ${inSentence(observed.price)} and an elasticity of ${inSentence(elasticity)}, with ${observed.form} demand.`,
    !agrees(price, observed.price) &&
      `It has been edited since, and starts from a price of ${inSentence(price, undefined, [observed.price])}.`,
    `Firms choose outputs of one good${leaders.length > 0 ? `, and ${listed(leaders)} ${leaders.length > 1 ? 'move' : 'moves'} first` : ''}.`,
    observed.firms.some(({ slope }) => slope) ? 'Cost slopes were given, not estimated.' : undefined,
    !firms.some(({ mayStayOut }) => mayStayOut) && 'No firm enters of its own accord.',
  ]);
}

/** The merger's effect on the price, and how much of it each remedy undoes. A game has each case's own finding. */
function remedySentences({ sides }: Compared, cases: Case[], parts: SidePart[]): string[] {
  const units = unitsOf(sides[0].scenario);
  const [alone, ...rest] = cases.map(({ contrasted }) =>
    contrasted?.outcome ? lineIn(contrasted, 'price') : undefined,
  );
  const rise = alone && isClearChange(alone) ? (alone.change ?? 0) : 0;
  return [alone, ...rest].map((price, k) => {
    const opening = k === 0 ? 'With the merger alone' : `With ${sides[k + 1].remedy ?? ''}`;
    if (!price) return `${opening}: ${parts[k].finding}`;
    const undone = k > 0 && rise > 0 && isClearChange(price) ? 1 - (price.change ?? NaN) / rise : NaN;
    const error = Math.hypot(price.errors?.change ?? 0, alone?.errors?.change ?? 0) / rise;
    const share =
      undone > 0 && undone < 1
        ? `, which undoes ${formatNumber(undone, 'percent', Math.max(error, 0.005))} of the rise`
        : '';
    const subject = `the ${price.label.toLowerCase()}`;
    const [change, margin] = [price.change, price.errors?.change].map((size) => againstBefore(price, size));
    const moves =
      change !== undefined && isClearChange(price)
        ? `${subject} ${change > 0 ? 'rises' : 'falls'} by ${formatNumber(Math.abs(change), 'percent', margin)}`
        : movement(subject, price, units.price);
    return `${opening}, ${moves}${share}.`;
  });
}

/** For sides that some changes made. */
export function questionAbout([, { title = '' }, ...remedies]: Compared['sides']): string {
  const remedied = remedies.length > 1 ? ', and what would each remedy undo' : ', and what would the remedy undo';
  return `${title}: what changes${remedies.length > 0 ? remedied : ''}?`;
}
