import { InputError } from '../../support/errors';
import { resolve } from '../resolve';
import type { GameScenario, Scenario } from '../schema';
import { marketAsGame } from './market';
import { networkAsGame } from './network';

/** A market or a network as a game, with its firms as a table. Saved studies stay behind, since they name its inputs. */
export function toGame(scenario: Scenario): GameScenario {
  const model = resolve(scenario);
  if (scenario.kind === 'game') return scenario;
  if (scenario.kind === 'market') return marketAsGame(scenario);
  if (scenario.kind === 'network' && model.kind === 'network') return networkAsGame(scenario, model.network);
  throw InputError.at([], 'A program cannot be written as a game, since it does not say what its followers want.');
}
