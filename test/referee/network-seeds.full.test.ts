import { testFamily } from './seeds';

testFamily('network');
