import { sort } from 'd3-array';
import { figure, table } from '../../blocks';
import type { Block } from '../../model';
import { formatNumber } from '../../number-format';
import { difference, type Line } from './change-table';
import type { Networks } from './network-comparison';

/** A merger is screened market by market. `hhis` are in the order of the markets. Nothing unless some firms merge. */
export function networkMergerPart(
  { change: { compensatingSaving, whyNoSaving }, moves, sampled }: Networks,
  hhis: Line[],
  id: string,
): { sentences: string[]; blocks: Block[] } {
  if (compensatingSaving === undefined) return { sentences: [], blocks: [] };
  const errorOf = (key: string): number | undefined =>
    Object.hasOwn(sampled, key) ? sampled[key].standardError : undefined;
  const rows = sort(
    moves.markets.map(({ name, hhiAtOldShares = null }, k) => ({
      ...hhis[k],
      screen: hhiAtOldShares,
      error: errorOf(`markets.${name}.hhiAtOldShares`),
    })),
    ({ screen }) => -(screen ?? 0),
  );
  const [{ label, screen, error }] = rows;
  const concentration =
    screen !== null && screen > 0
      ? `At the old shares, which agencies screen on, the HHI rises most in ${label}, by ${formatNumber(screen, 'whole', error)}.`
      : 'At the old shares, which agencies screen on, the HHI rises in no market.';
  const saving =
    compensatingSaving === null
      ? `No saving was found at which no price rises. ${whyNoSaving ?? ''}`
      : compensatingSaving === 0
        ? 'No price rises, even if the merged firms save nothing.'
        : `No price would rise if the merged firms saved ${formatNumber(compensatingSaving, 'percent', errorOf('compensatingSaving'))} of their former variable costs.`;
  const isMoot = compensatingSaving === null && moves.markets.every(({ price }) => price !== null && price <= 0);
  return {
    sentences: isMoot ? [concentration] : [concentration, saving],
    blocks: [
      {
        kind: 'figures',
        id: `${id}-merger`,
        title: 'Screening the merger',
        figures: [
          figure('compensatingSaving', 'Saving at which no price rises', compensatingSaving, {
            style: 'percent',
            error: errorOf('compensatingSaving'),
            hint:
              whyNoSaving ?? "As a share of the merging firms' variable costs before the merger, route charges aside.",
          }),
        ],
      },
      table(`${id}-hhi`, 'HHI by market', rows, [
        { key: 'market', label: 'Market', value: (row) => row.label },
        {
          key: 'before',
          label: 'Before',
          style: 'whole',
          value: (row) => row.before,
          error: (row) => row.errors?.before,
        },
        { key: 'after', label: 'After', style: 'whole', value: (row) => row.after, error: (row) => row.errors?.after },
        { key: 'change', label: 'Change', style: 'whole', value: difference, error: (row) => row.errors?.change },
        {
          key: 'hhiAtOldShares',
          label: 'Change at the old shares',
          style: 'whole',
          value: (row) => row.screen,
          error: (row) => row.error,
        },
      ]),
    ],
  };
}
