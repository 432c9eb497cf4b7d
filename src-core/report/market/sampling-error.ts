import { FIGURES } from '../../outcome/figures';
import type { PlantRow } from '../../outcome/outcome';
import type { Answer } from '../../solve';
import { forFiles, type ColumnSpec } from '../blocks';
import type { Block } from '../model';
import type { OwnerLine } from '../reading';
import {
  errorColumn,
  errorColumns,
  ownerErrorTables,
  plantErrorTables,
  totalErrorTables,
} from '../sections/sampling-error';
import { errorsIfNeutral, IF_NEUTRAL } from './caution';
import type { MarketReading } from './reading';

/** The standard errors behind the digits of a sampled market; nothing for one that was not. */
export function samplingErrorBlocks(reading: MarketReading, answer: Answer): Block[] {
  if (!answer.standardErrors) return [];
  const { units, move, standardErrors: { entry = {}, planOnMeans = {} } = {} } = reading;
  const ifNeutral = (key: keyof typeof IF_NEUTRAL): ColumnSpec<OwnerLine> =>
    errorColumn(key, IF_NEUTRAL[key], units, ({ name }) => errorsIfNeutral(reading, name)?.[key]);
  return [
    ...plantErrorTables(reading, plantColumns(reading, answer)),
    ...ownerErrorTables(reading, [
      ifNeutral('profitGivenUp'),
      ...forFiles([ifNeutral('quantityIfNeutral'), ifNeutral('profitIfNeutral')]),
    ]),
    ...totalErrorTables(reading, [
      { label: `Limit ${move.noun}`, unit: 'quantity', error: entry.limitOutput },
      { label: 'Cost of deterrence', unit: 'money', error: entry.costOfDeterrence },
      { label: `Leader's ${move.noun} on the means`, unit: 'quantity', error: planOnMeans.move },
      { label: 'Loss by planning on the means', unit: 'money', error: planOnMeans.loss },
    ]),
  ];
}

/** Outputs are the solver's variables, and so have intervals too. Beside those, each heading must say that it is an error's. */
function plantColumns({ plants, units }: MarketReading, { standardErrors, intervals }: Answer): ColumnSpec<PlantRow>[] {
  const error = ({ name }: PlantRow): number | undefined => standardErrors?.[name];
  const end = (key: string, label: string, side: 0 | 1): ColumnSpec<PlantRow> => ({
    key,
    label,
    unit: units.quantity,
    value: ({ name }) => intervals?.[name][side],
    error,
  });
  const [ofOutput, ...others] = [
    { ...errorColumn('quantity', FIGURES.plants.quantity, units, error), key: 'standardError' },
    ...errorColumns('plants', ['profit', 'capacity', 'chanceFull'], plants, units),
    ...forFiles(errorColumns('plants', ['revenue', 'marginalCost', 'markup', 'shadowPrice'], plants, units)),
  ].map((column) => ({ ...column, label: `Standard error of ${column.label.toLowerCase()}` }));
  return [ofOutput, end('low', '95% interval from', 0), end('high', 'to', 1), ...others];
}
