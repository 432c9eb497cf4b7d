import type { Entry, RiskSpec } from '../scenario/schema';
import { brief } from '../support/numbers';
import { quoted } from '../support/suggest';
import type { Field } from './fields';
import { present, type FirmRow } from './firm-rows';
import { attitudeNamed } from './words';

export const RISK_FIELDS = ['risk', 'riskWeight', 'riskTail', 'riskAversion'] as const;

/** A row's attitude to risk. Its numbers show which measure is meant, so the column that names one is optional. */
export function riskIn(row: FirmRow, read: (field: Field) => Entry | undefined): RiskSpec | 'neutral' | undefined {
  const within = (field: Field, holds: (value: number) => boolean, rule: string): Entry | undefined => {
    const entry = read(field);
    return typeof entry === 'number' && !holds(entry)
      ? row.fail(field, `${rule}, and cannot be ${brief(entry)}.`)
      : entry;
  };
  const weight = within('riskWeight', (value) => value >= 0 && value <= 1, 'The weight on the tail runs from 0 to 1');
  const tail = within(
    'riskTail',
    (value) => value > 0 && value <= 1,
    `The tail is a share above 0 and at most 1 (${brief(0.05)} or 5%)`,
  );
  const aversion = within('riskAversion', (value) => value >= 0, 'Aversion is zero or more');
  const written = row.label('risk');
  const named =
    written === undefined
      ? undefined
      : (attitudeNamed(written) ?? row.fail('risk', `${quoted(written)} should be neutral, CVaR or mean-variance.`));

  const cvarField = weight === undefined ? tail !== undefined && 'riskTail' : 'riskWeight';
  const measure = named ?? (cvarField ? 'cvar' : aversion === undefined ? undefined : 'variance');
  if (measure !== 'cvar' && cvarField)
    row.fail(cvarField, `This belongs to CVaR, and the row's attitude is ${quoted(written ?? '')}. Leave it empty.`);
  if (measure !== 'variance' && aversion !== undefined)
    row.fail(
      'riskAversion',
      'Aversion belongs to mean-variance, and the row states another attitude. Keep one of them.',
    );
  const lacks = (what: string): never => row.fail(named ? 'risk' : 'riskTail', what);
  if (measure === 'cvar')
    return {
      measure,
      weight: weight ?? lacks('CVaR needs a weight from 0 to 1, in a column "risk weight".'),
      ...present({ tail }),
    };
  if (measure === 'variance')
    return { measure, aversion: aversion ?? lacks('Mean-variance needs a number in a column "risk aversion".') };
  return measure;
}
