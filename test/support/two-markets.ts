import { follower, leader, linear } from './scenarios';

/** A field that reaches two markets through a hub. */
export const twoMarkets = (extra = {}) => ({
  format: 1,
  kind: 'network',
  markets: [
    { name: 'North', demand: linear(100, 1) },
    { name: 'South', demand: linear(80, 1) },
  ],
  firms: [leader('A', 10, { location: 'Field' }), follower('B', 20, { location: 'North' })],
  routes: [
    { from: 'Field', to: 'Hub', cost: 1, capacity: 90 },
    { from: 'Hub', to: 'North', cost: 2, tariff: 3 },
    { from: 'Hub', to: 'South', cost: 4 },
  ],
  ...extra,
});
