import { isSame } from '../../src-core/scenario/aside';
import { valueAt } from '../../src-core/scenario/paths';

/**
 * For a choice in a study that resets other fields. The function gives `next`, or else what `present` was when it last
 * had that value under `key`, provided that only this choice has changed since.
 */
export function choosing<Part>(): (present: Part, key: string, next: Part) => Part {
  let run: { key: string; passed: Part[]; reached: Part } | undefined;
  return (present, key, next) => {
    const passed = [...(run?.key === key && run.reached === present ? run.passed : []), present];
    const reached = passed.find((earlier) => isSame(valueAt(earlier, [key]), valueAt(next, [key]))) ?? next;
    run = { key, passed, reached };
    return reached;
  };
}
