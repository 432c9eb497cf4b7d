import { testFamily } from './seeds';

testFamily('kinks');
