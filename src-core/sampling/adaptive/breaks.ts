import { spaced } from '../../support/numbers';

/** A position on one of several lines through the space of shocks. */
export interface Probe {
  line: number;
  position: number;
}

export interface BreakSearch {
  /** Even steps of the first look at each line. An active set that begins and ends within one is missed. */
  steps: number;
  precision: number;
  /** For each line on average. */
  mostBreaks: number;
}

interface Bracket {
  line: number;
  from: number;
  to: number;
  before: number;
  after: number;
}

/**
 * By line, the positions at which the active set changes; nothing if there are too many. All lines are bisected
 * together, since a batch of states costs much less than each alone.
 */
export function breaksOn(
  lineCount: number,
  activeSetsAt: (probes: Probe[]) => number[],
  { steps, precision, mostBreaks }: BreakSearch,
): number[][] | undefined {
  const breaks = Array.from({ length: lineCount }, (): number[] => []);
  const grid = breaks.flatMap((_, line) => spaced(0, 1, steps + 1).map((position) => ({ line, position })));
  const sets = activeSetsAt(grid);
  const holdsBreak = ({ before, after }: Bracket): boolean => before !== after;
  let brackets = grid
    .flatMap(({ line, position }, k) =>
      position > 0 ? { line, from: grid[k - 1].position, to: position, before: sets[k - 1], after: sets[k] } : [],
    )
    .filter(holdsBreak);

  const middle = ({ from, to }: Bracket): number => (from + to) / 2;
  for (let width = 1 / steps; width > precision && brackets.length > 0; width /= 2) {
    const between = activeSetsAt(brackets.map((bracket) => ({ line: bracket.line, position: middle(bracket) })));
    brackets = brackets
      .flatMap((bracket, k) => [
        { ...bracket, to: middle(bracket), after: between[k] },
        { ...bracket, from: middle(bracket), before: between[k] },
      ])
      .filter(holdsBreak);
    if (brackets.length > mostBreaks * lineCount) return undefined;
  }
  for (const bracket of brackets) breaks[bracket.line].push(middle(bracket));
  return breaks;
}
