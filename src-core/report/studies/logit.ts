import { assumptions, doubtsAbout, type LogitCalibration } from '../../analysis/logit/calibrate';
import { impliedLogit, type ImpliedLogit } from '../../analysis/logit/implied';
import { observedIn, recalibrationOfLogit } from '../../analysis/logit/recalibrate';
import type { GameScenario, Scenario } from '../../scenario/schema';
import { unlessInvalid } from '../../support/errors';
import { inSentence } from '../../support/numerals';
import { figure, figureList, forFiles, notes, table, type ColumnSpec } from '../blocks';
import type { Block } from '../model';
import { formatNumber } from '../number-format';

type Row = ImpliedLogit['products'][number] & Partial<LogitCalibration['products'][number]>;

export function logitCalibrationBlocks(calibration: ImpliedLogit & { products: Row[] }): Block[] {
  const { sensitivity, nesting, outsideShare, elasticity, buyers, products } = calibration;
  const figures = [
    figure('elasticity', 'Elasticity of the market', elasticity, { hint: 'When all prices rise in proportion.' }),
    figure('outsideShare', 'Share who buy nothing', outsideShare, { style: 'percent' }),
    figure('sensitivity', 'Price sensitivity', sensitivity, { hint: 'The fall in utility for each unit of price.' }),
    ...(nesting > 0 ? [figure('nesting', 'Nesting', nesting, { hint: 'How alike the products of a nest are.' })] : []),
    figure('buyers', 'Possible buyers', buyers),
  ];
  const fitted: ColumnSpec<Row>[] = [
    { key: 'quality', label: 'Quality', value: ({ quality }) => quality },
    { key: 'fittedPrice', label: 'Fitted price', value: ({ fittedPrice }) => fittedPrice, isOptional: true },
    { key: 'fittedShare', label: 'Fitted share', value: ({ fittedShare }) => fittedShare, isOptional: true },
  ];
  const columns: ColumnSpec<Row>[] = [
    { key: 'product', label: 'Product', value: ({ name }) => name },
    { key: 'owner', label: 'Owner', value: ({ owner }) => owner },
    { key: 'nest', label: 'Nest', value: ({ nest }) => nest, isOptional: true },
    { key: 'price', label: 'Price', value: ({ price }) => price },
    { key: 'share', label: 'Share of buyers', style: 'percent', value: ({ share }) => share },
    { key: 'marginalCost', label: 'Implied marginal cost', style: 'rough', value: ({ marginalCost }) => marginalCost },
    { key: 'margin', label: 'Margin', style: 'percent', value: ({ margin }) => margin },
    { key: 'givenMargin', label: 'Given margin', style: 'percent', value: (row) => row.givenMargin, isOptional: true },
    { key: 'ownElasticity', label: 'Own elasticity', style: 'rough', value: ({ ownElasticity }) => ownElasticity },
    ...forFiles(fitted),
  ];
  return [
    figureList('calibrated-demand', `Calibrated ${nesting > 0 ? 'nested ' : ''}logit demand`, figures),
    table('calibrated-products', 'Observed and implied', products, columns, {
      note: 'Prices and shares are met exactly. A margin is the price less marginal cost, as a share of the price.',
    }),
  ];
}

/** The calibration that a game keeps, and whether the game still has its demand and costs. */
export function keptLogitBlocks(scenario: Scenario): Block[] {
  if (scenario.kind !== 'game' || !scenario.observed) return [];
  const observed = observedIn(scenario, scenario.observed);
  const implied = unlessInvalid(() => impliedLogit(observed));
  if (implied instanceof Error) return notes('calibration-notes', 'Calibration', [implied.message]);
  const { edited } = recalibrationOfLogit(scenario, scenario.observed);
  const said = [...doubtsAbout(observed, implied), ...assumptions(observed)].map((text) =>
    text.replace(/ \(--[\w-]+\)/, ''),
  );
  return [
    ...notes('calibration-notes', 'Calibration', [
      edited ? `${edited} The figures below are those of the calibration.` : 'The game has the demand and costs below.',
      ...said,
    ]),
    ...logitCalibrationBlocks(implied),
  ];
}

/** What a calibrated game takes for granted, while it is as calibrated. */
export function basisOfLogit(game: GameScenario): string | undefined {
  if (!game.observed || recalibrationOfLogit(game, game.observed).edited !== undefined) return undefined;
  const { nesting, elasticity, outsideShare, buyers } = impliedLogit(observedIn(game, game.observed));
  const demand = nesting > 0 ? `nested logit demand (nesting ${inSentence(nesting)})` : 'logit demand';
  return `Calibrated to the observed prices and shares with ${demand}. The market's elasticity is ${inSentence(elasticity)}, and ${formatNumber(outsideShare, 'percent')} of possible buyers buy nothing. Surplus and profits are on sales of ${inSentence(buyers * (1 - outsideShare))} units. Owners set prices at once, with flat costs. No entry or repositioning is allowed for.`;
}
