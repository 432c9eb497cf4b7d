import { follower, leader, linear, market } from './scenarios';

export const duopoly = (extra = {}) => market(linear('load - wind', 1), [leader('L', 10), follower('F', 10)], extra);

export const COLUMNS = [
  { name: 'load', values: [60, 100, 180] },
  { name: 'wind', values: [30, 20, 10] },
];
export const STATES = {
  label: 'hours',
  columns: COLUMNS,
  probabilities: [0.25, 0.5, 0.25],
  rowNames: ['Low', 'Base', 'High'],
};
