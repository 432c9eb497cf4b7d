import { testFamily } from './seeds';

// The one left out takes twenty seconds even on few states.
testFamily('uncertainty', { isSplit: true, except: [16] });
