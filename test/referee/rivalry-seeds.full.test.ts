import { testFamily } from './seeds';

testFamily('rivalry');
