import {
  FORMAT,
  type FirmSpec,
  type GameScenario,
  type MarketScenario,
  type ProgramScenario,
} from '../src-core/scenario/schema';

export function blankFirm(name: string): FirmSpec {
  return { name, role: 'follower', cost: { form: 'linear', marginal: '' } };
}

/** Small enough to take in at a glance, and whole, so that the first edit already moves an answer. */
export function starterMarket(): MarketScenario {
  return {
    format: FORMAT,
    kind: 'market',
    demand: { form: 'linear', intercept: 100, slope: 1 },
    firms: [
      { name: 'Leader', role: 'leader', cost: { form: 'linear', marginal: 10 } },
      { name: 'Follower 1', role: 'follower', cost: { form: 'linear', marginal: 20 } },
    ],
  };
}

/** Cournot competition, which shows a table, a parameter, a sum, a player and labels in five lines. */
export function starterGame(): GameScenario {
  return {
    format: FORMAT,
    kind: 'game',
    parameters: { intercept: 100 },
    tables: {
      firms: [
        { name: 'A', cost: 10 },
        { name: 'B', cost: 25 },
      ],
    },
    model: [
      'let Q = sum(q[f] for f in firms)  # Total output',
      'let price = intercept - Q  # Price',
      '',
      'player Firm[f in firms]',
      '  choose q[f] >= 0  # Output',
      '  maximize (price - f.cost)*q[f]',
    ],
  };
}

export function blankProgram(): ProgramScenario {
  return {
    format: FORMAT,
    kind: 'program',
    variables: [{ name: 'x' }, { name: 'y' }],
    objective: { sense: 'minimize', formula: '' },
    equilibrium: [{ variable: 'y', formula: '' }],
  };
}
