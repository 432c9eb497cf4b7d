import { testFamily } from './seeds';

testFamily('uncertainty');
testFamily('network');
