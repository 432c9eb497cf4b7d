import { expect, test } from 'vitest';
import { solved } from '../support/scenarios';
import { bundled } from './bundled';
import { change, doctored, kindsOf, pathsIn } from './doctoring';
import { gas } from './specimens';

const { judgeOf } = await bundled('judge/judge.ts');

test.each([
  ['commit', 'leader'],
  ['followers-observe', 'leader'],
  ['followers-observe', 'follower'],
])('under %s, with L as a %s, the true result passes, and no figure can be changed unnoticed', (timing, role) => {
  const scenario = gas({ timing }, { role });
  const [judge, result] = [judgeOf(scenario), solved(scenario)];
  expect(judge(result)).toMatchObject({ faults: [], unjudged: [] });
  const paths = pathsIn({ network: result.network, objective: result.objective, variables: result.variables }).filter(
    // A bound that is raised is still true.
    (path) => !path.includes('points') && !path.includes('bound'),
  );
  expect(paths.flat()).toEqual(expect.arrayContaining(['rent', 'welfare', 'states', 'expectedShortfall']));
  expect(paths.filter((path) => kindsOf(judge, doctored(result, path, change)).length === 0).map(String)).toEqual([]);
});
