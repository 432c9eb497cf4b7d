import { generateCorner } from './corners-generator';
import { generateMarket } from './generator';
import { generateKinkedNetwork } from './kinks-generator';
import { generateNetwork } from './network-generator';
import { generatePolicy } from './policy-generator';
import { generateRivalry } from './rivalry-generator';
import { generateUncertainty } from './uncertainty-generator';

/** `count` is how many of its seeds the tests try. */
export const FAMILIES = {
  plain: { generate: generateMarket, count: 80 },
  rivalry: { generate: generateRivalry, count: 30 },
  uncertainty: { generate: generateUncertainty, count: 20 },
  corners: { generate: generateCorner, count: 18 },
  network: { generate: generateNetwork, count: 40 },
  kinks: { generate: generateKinkedNetwork, count: 30 },
  policy: { generate: generatePolicy, count: 16 },
};
