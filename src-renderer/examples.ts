import { parseScenario } from '../src-core/scenario/file';
import {
  FORMAT,
  type FirmSpec,
  type MarketScenario,
  type ProgramScenario,
  type Scenario,
} from '../src-core/scenario/schema';

const FILES = import.meta.glob<string>('../examples/*.firstmover', { query: '?raw', import: 'default', eager: true });
const ORDER = [
  'paper',
  'duopoly',
  'limit-pricing',
  'deterrence',
  'two-leaders',
  'power',
  'capacity',
  'hedging',
  'merger',
  'oil',
  'tax',
  'penalty-path',
];

export const EXAMPLES: Scenario[] = ORDER.map((name) => parseScenario(FILES[`../examples/${name}.firstmover`]));

export function blankFirm(name: string, role: FirmSpec['role'] = 'follower'): FirmSpec {
  return { name, role, cost: { form: 'linear', marginal: '' } };
}

export function blankMarket(): MarketScenario {
  return {
    format: FORMAT,
    kind: 'market',
    demand: { form: 'linear', intercept: '', slope: '' },
    firms: [blankFirm('Leader', 'leader'), blankFirm('Follower 1')],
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
