import { testFamily } from './seeds';

testFamily('plain', { isSplit: true });
