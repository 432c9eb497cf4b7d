import { sort } from 'd3-array';
import type { OutcomeChanges } from '../../../analysis/compare/outcome-changes';
import type { MarketChange } from '../../../analysis/compare/result';
import { figure, table, type ColumnSpec } from '../../blocks';
import type { Block, Figure } from '../../model';
import { capitalised, formatNumber } from '../../number-format';
import type { Line, Part, Writing } from './change-table';

/** A market's HHI at the new equilibrium, and with every share held as it was. */
interface Concentration {
  hhi: Line;
  screen: Line;
}

const AT_OLD_SHARES = 'At the old shares, which agencies screen on, the HHI';
const CUT_HINT = "A cut of this share in each merging plant's variable cost";
const SHARE = {
  label: 'The same as a share of former variable costs',
  hint: 'Per unit made, counting output that moves to the cheaper plants. Agencies use this figure.',
  none: 'Their variable costs were not above zero.',
};

const SAVING_WORDS = {
  market: {
    label: 'Saving that keeps the price',
    hint: `${CUT_HINT}.`,
    none: 'that leaves the price unchanged',
    needless: 'The price does not rise',
    enough: 'The price would be unchanged',
  },
  network: {
    label: 'Saving at which no price rises',
    hint: `${CUT_HINT}, route charges aside.`,
    none: 'at which no price rises',
    needless: 'No price rises',
    enough: 'No price would rise',
  },
};

/** The figures that a merger is screened on, market by market. Nothing unless some firms merge. */
export function mergerPart(changes: OutcomeChanges, released: MarketChange, { id, lineOf }: Writing): Part {
  const { compensatingSaving: saving, compensatingShare: share = null, whyNoSaving } = released;
  if (saving === undefined) return { sentences: [], blocks: [] };
  const { kind } = changes.before;
  const words = SAVING_WORDS[kind];
  const markets = changes.markets.flatMap(({ name, figures: { hhi, hhiAtOldShares } }) =>
    hhiAtOldShares ? { hhi: lineOf(hhi, name), screen: lineOf(hhiAtOldShares) } : [],
  );
  const concentration = kind === 'market' ? inOneMarket(markets[0]) : byMarket(markets, id);

  const line = lineOf({ id: 'compensatingSaving', figure: { label: words.label, style: 'percent' }, change: saving });
  const shareLine = lineOf({
    id: 'compensatingShare',
    figure: { label: SHARE.label, style: 'percent' },
    change: share,
  });
  const percent = ({ change, errors }: Line): string => formatNumber(change ?? NaN, 'percent', errors?.change);
  const inAll = share === null ? '' : `, which saves ${percent(shareLine)} of the merged firms' former variable costs`;
  const sentence =
    saving === null
      ? `No saving was found ${words.none}. ${whyNoSaving ?? ''}`
      : saving === 0
        ? `${words.needless}, even if the merged firms save nothing.`
        : `${words.enough} if each merging plant's variable cost were cut by ${percent(line)}${inAll}.`;
  const isMoot = saving === null && changes.markets.every(({ figures }) => (figures.price.change ?? NaN) <= 0);
  const figures = [
    ...concentration.figures,
    changeFigure('compensatingSaving', line, whyNoSaving ?? words.hint),
    ...(saving === null
      ? []
      : [changeFigure('compensatingShare', shareLine, share === null ? SHARE.none : SHARE.hint)]),
  ];
  const screening = isMoot && kind === 'network' ? [] : [sentence];
  return {
    sentences: [...concentration.sentences, ...screening],
    screening,
    blocks: [{ kind: 'figures', id: `${id}-merger`, title: 'Screening the merger', figures }, ...concentration.blocks],
  };
}

function changeFigure(key: string, { label, change, style, errors }: Line, hint: string): Figure {
  return figure(key, label, change, { style, error: errors?.change, hint });
}

function inOneMarket({ hhi, screen }: Concentration): Part & { figures: Figure[] } {
  const moves = ({ change, errors }: Line): string => {
    const size = formatNumber(Math.abs(change ?? 0), 'whole', errors?.change);
    return size === '0' ? 'is unchanged' : `${(change ?? 0) > 0 ? 'rises' : 'falls'} by ${size}`;
  };
  const isKnown = screen.change !== null && hhi.change !== null;
  const atEquilibrium = { ...hhi, label: 'Change in HHI at the new equilibrium' };
  return {
    sentences: isKnown ? [`${AT_OLD_SHARES} ${moves(screen)}. At the new equilibrium it ${moves(hhi)}.`] : [],
    figures: [
      changeFigure('hhiAtOldShares', screen, 'Every plant keeps the share that it had.'),
      changeFigure('hhiAtEquilibrium', atEquilibrium, 'After all firms have adjusted their outputs.'),
    ],
    blocks: [],
  };
}

function byMarket(markets: Concentration[], id: string): Part & { figures: Figure[] } {
  const rows = sort(markets, ({ screen }) => -(screen.change ?? 0));
  const column = (line: keyof Concentration, side: 'before' | 'after' | 'change'): ColumnSpec<Concentration> => ({
    key: side,
    label: capitalised(side),
    style: 'whole',
    value: (row) => row[line][side],
    error: (row) => row[line].errors?.[side],
  });
  const listing: Block = table(`${id}-hhi`, 'HHI by market', rows, [
    { key: 'market', label: 'Market', value: ({ hhi }) => hhi.label },
    column('hhi', 'before'),
    column('hhi', 'after'),
    column('hhi', 'change'),
    { ...column('screen', 'change'), key: 'hhiAtOldShares', label: 'Change at the old shares' },
  ]);
  const [{ hhi, screen }] = rows;
  const rise = screen.change ?? 0;
  const where =
    rise > 0 ? `most in ${hhi.label}, by ${formatNumber(rise, 'whole', screen.errors?.change)}` : 'in no market';
  return { sentences: [`${AT_OLD_SHARES} rises ${where}.`], figures: [], blocks: [listing] };
}
