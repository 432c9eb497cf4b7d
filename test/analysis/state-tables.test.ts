import { describe, expect, it } from 'vitest';
import { withFittedDemand } from '../../src-core/analysis/fit/fit';
import { findInput, inputsOf, withInputs } from '../../src-core/analysis/inputs/inputs';
import { tornado } from '../../src-core/analysis/tornado/tornado';
import { withStates } from '../../src-core/scenario/state-tables';
import { expectNear, solved } from '../support/scenarios';
import { COLUMNS, duopoly, STATES } from '../support/states';

describe('a table of states', () => {
  const scenario = withStates(duopoly(), 'hours', STATES);

  it('offers its cells and a factor for each column to vary, but not its label', () => {
    const dated = withStates(scenario, 'hours', { ...STATES, label: 'hours of 2024' });
    const own = inputsOf(dated).filter(({ id }) => id.startsWith('shocks.wind'));
    expect(own.map(({ label }) => label.replace('Shock wind, ', ''))).toEqual(['all values times', ...STATES.rowNames]);
    const changes = [
      { input: findInput(dated, 'shocks.wind.scale', []), value: 2 },
      { input: findInput(dated, 'shocks.wind.values.1', []), value: 7 },
    ];
    expect(withInputs(dated, changes).shocks[1].values).toEqual([14, 40, 20]);
  });

  it('has a bar in the tornado for each long column', () => {
    const columns = COLUMNS.map(({ name, values }) => ({ name, values: Array(10).fill(values).flat() }));
    const { bars } = tornado(withStates(duopoly(), 'hours', { label: 'hours', columns }), { outcome: 'price' });
    // The price is a quarter of the mean intercept, plus a constant.
    expectNear(
      ['load', 'wind'].map((name) => bars.find(({ input }) => input === `shocks.${name}.scale`).swing),
      [(0.2 * 340) / 3 / 4, (0.2 * 20) / 4],
    );
  });

  it('goes with its names when a fitted demand no longer needs it', () => {
    const fitted = withFittedDemand(scenario, { form: 'linear', level: 100, priceEffect: -1, residuals: [-1, 1] });
    expect(fitted.stateNames).toBeUndefined();
    expectNear(solved(fitted).variables.L, 45);
  });
});
