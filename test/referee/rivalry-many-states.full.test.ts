import { testFamily } from './seeds';

// Those left out take seven seconds or more each.
testFamily('rivalry', { isSplit: true, except: [2, 17, 21] });
