import { expect, test } from 'vitest';
import { solved } from '../support/scenarios';
import { bundled } from './bundled';
import { change, doctored, kindsOf, pathsIn } from './doctoring';
import { MARKETS, under } from './specimens';

const { judgeOf } = await bundled('judge/judge.ts');

test.each(Object.entries(MARKETS))(
  'under %s, the true result passes, and no figure can be changed unnoticed',
  (timing, firms) => {
    const scenario = under(timing, firms);
    const [judge, result] = [judgeOf(scenario), solved(scenario)];
    expect(judge(result)).toEqual({ faults: [], unjudged: [] });
    const NOT_READ = ['curves', 'histogram', 'points', 'count', 'largestFollowerGain', 'risk', 'row', 'benchmarks'];
    const paths = pathsIn({ market: result.market }).filter((path) => !path.some((key) => NOT_READ.includes(key)));
    expect(paths.flat()).toEqual(expect.arrayContaining(['riskAdjustedProfit', 'onMeans', 'states', 'shadowPrice']));
    expect(paths.filter((path) => kindsOf(judge, doctored(result, path, change)).length === 0)).toEqual([]);
  },
);
