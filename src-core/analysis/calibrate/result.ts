import type { MarketScenario } from '../../scenario/schema';

export interface Calibration {
  scenario: MarketScenario;
  price: { observed: number; fitted: number };
  /** As given, or as the margins imply. */
  elasticity: number;
  firms: { name: string; observed: number; fitted: number; marginalCost: number }[];
  /** Each margin that was given, the calibrated one, and the elasticity that the given one alone implies. */
  margins: { name: string; observed: number; fitted: number; elasticity: number | null }[];
  warnings: string[];
}
