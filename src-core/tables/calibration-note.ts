import { withValue } from '../scenario/paths';
import type { Scenario } from '../scenario/schema';

/** Without the sentence on its calibration, for a scenario whose demand or firms are replaced. */
export function withoutCalibrationNote<S extends Scenario>(scenario: S): S {
  const sentence = /Calibrated to a price of .+?, a total output of .+? and an elasticity of .+?\.(\s+|$)/;
  const { notes = '' } = scenario;
  return sentence.test(notes)
    ? withValue(scenario, ['notes'], notes.replace(sentence, '').trim() || undefined)
    : scenario;
}
