import { certify, examine, type Certificate } from '../../smpec/certificate';
import { compile } from '../../smpec/compile';
import { inExpectation } from '../../smpec/program';
import type { Equilibrium } from '../equilibrium';
import type { MarketJob } from '../job';
import { plantOutputs } from '../profile';
import { programOf } from '../program';
import { certifyMarket } from './certificate';

/** Up to here the certificate comes from the general solver's code, an independent check on the market's. */
const MOST_PLANTS_AS_PROGRAM = 12;

/** From problem (1.1) where that is small and describes the answer, and otherwise from the market's own structure. */
export function certificateOf({ isRepeated }: MarketJob, equilibrium: Equilibrium): Certificate {
  const { economy, check, summary } = equilibrium;
  const { market } = economy.sampled;
  const { profile, industries } = summary;
  const [total] = profile.totals;
  const isDescribed =
    economy.sampled.surrogates.length === 0 &&
    check === 'first-order' &&
    total > 0 &&
    !industries[0].isBreak(total) &&
    industries[0].followers.every(({ branch }) => !branch);
  const program =
    isDescribed && !isRepeated && market.plants.length <= MOST_PLANTS_AS_PROGRAM ? programOf(market) : undefined;
  if (!program || 'refusal' in program) return certifyMarket(equilibrium);
  const outputs = plantOutputs(market, profile, 0);
  const mpec = compile(inExpectation(program))(economy.sampled.sample);
  const examination = examine(mpec, { variables: outputs.map(() => total) }, outputs);
  return certify(
    mpec,
    market.plants.map(({ name }) => name),
    outputs,
    examination,
  );
}
