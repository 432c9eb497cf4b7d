import { testFamily } from './seeds';

testFamily('uncertainty');
