import type { MergerScreen, SampledChanges } from '../../../analysis/compare/compare';
import { figure } from '../../blocks';
import type { Block } from '../../model';
import { formatNumber } from '../../number-format';

/** The figures that a merger is screened on, beside the change in HHI at the new equilibrium. */
export function mergerPart(
  { hhiAtOldShares, compensatingSaving, whyNoSaving }: MergerScreen,
  hhiAtEquilibrium: number | null,
  sampled: SampledChanges,
  id: string,
): { sentences: string[]; block: Block } {
  const errorOf = (key: string): number | undefined => (key in sampled ? sampled[key].standardError : undefined);
  const moves = (change: number, key: string): string => {
    const size = formatNumber(Math.abs(change), 'whole', errorOf(key));
    return size === '0' ? 'is unchanged' : `${change > 0 ? 'rises' : 'falls'} by ${size}`;
  };
  const concentration =
    hhiAtOldShares === null || hhiAtEquilibrium === null
      ? []
      : [
          `At the old shares, which agencies screen on, the HHI ${moves(hhiAtOldShares, 'hhiAtOldShares')}. At the new equilibrium it ${moves(hhiAtEquilibrium, 'hhi')}.`,
        ];
  const saving =
    compensatingSaving === null
      ? `No saving was found that leaves the price unchanged. ${whyNoSaving ?? ''}`
      : compensatingSaving === 0
        ? 'The price does not rise, even if the merged firms save nothing.'
        : `The price would be unchanged if the merged firms saved ${formatNumber(compensatingSaving, 'percent', errorOf('compensatingSaving'))} of their former variable costs.`;
  const figures = [
    figure('hhiAtOldShares', 'Change in HHI at the old shares', hhiAtOldShares, {
      style: 'whole',
      error: errorOf('hhiAtOldShares'),
      hint: 'Every plant keeps the share that it had.',
    }),
    figure('hhiAtEquilibrium', 'Change in HHI at the new equilibrium', hhiAtEquilibrium, {
      style: 'whole',
      error: errorOf('hhi'),
      hint: 'After all firms have adjusted their outputs.',
    }),
    figure('compensatingSaving', 'Saving that keeps the price', compensatingSaving, {
      style: 'percent',
      error: errorOf('compensatingSaving'),
      hint: whyNoSaving ?? "As a share of the merging firms' variable costs before the merger.",
    }),
  ];
  return {
    sentences: [...concentration, saving],
    block: { kind: 'figures', id: `${id}-merger`, title: 'Screening the merger', figures },
  };
}
