/** Input past one of these is refused by name. They sit well above real use. */
export const LIMITS = {
  fileBytes: 50_000_000,
  formulaCharacters: 5_000_000,
  formulaNesting: 200,
  firms: 100_000,
  /** Rows that may stay out: where outsiders' profits have bounds, and where each takes a game of its own. */
  candidates: 5000,
  candidatesWithoutBounds: 200,
  markets: 10_000,
  routes: 200_000,
  /** Firms times markets, each of which has a figure in the answer. */
  sales: 1_000_000,
  /** In a network: the followers' flows, the chains of routes from firms, and the operations in one factorisation for each state. */
  flows: 1_000_000,
  chains: 5_000_000,
  followersStep: 1_000_000_000,
  leaderStep: 5_000_000_000,
  shocks: 1000,
  variables: 100_000,
  constraints: 200_000,
  /** In a game: the lines of its rules, the members of all that they declare, and the terms and rows met in writing them out. */
  ruleLines: 20_000,
  members: 500_000,
  expansionSteps: 20_000_000,
  /**
   * With choices after shocks: their values in all states, and the slopes among states that must be solved
   * together. Each takes about 2 GB.
   */
  valuesInStates: 10_000_000,
  linkedSlopes: 6_000_000,
  samples: 4_000_000_000,
  replications: 1000,
  ladderSteps: 100,
  sweepPoints: 100_000,
  /** In the range of a comparison. */
  rangePoints: 200,
  /** Points times (firms or variables, plus four): about 700 MB of answers. */
  sweepFigures: 1_500_000,
  /** Operations in all formulas with their derivatives: about 1 GB. */
  operations: 3_000_000,
  /** Nonzeros in the factor of one sparse matrix: about 400 MB. */
  factorEntries: 50_000_000,
} as const;
