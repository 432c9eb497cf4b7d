import { testFamily } from './seeds';

testFamily('policy');
