import { testFamily } from './seeds';

testFamily('corners');
