import type { SamplingSettings } from '../sampling/estimate';
import type { MeanPart, Schedule } from './schedule';

/** A scenario's `solver` section, checked and with its defaults filled in. */
export interface Settings extends SamplingSettings {
  method: 'exact' | 'penalty';
  effort: number;
  ladder: number[] | undefined;
  schedule: Schedule | undefined;
  lambda: number;
  sigma: number;
  knownMeans: readonly MeanPart[];
}
