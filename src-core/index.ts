/** What programs may rely on. The command line and the window are built on the same functions. */
import { parseScenario as parse } from './scenario/file';
import type { GameScenario, MarketScenario, NetworkScenario, ProgramScenario } from './scenario/schema';

export { solve, isAnswer, type Answer, type Failure, type Result, type SolveOptions } from './solve';
export { InputError, NoAnswer, type FailureStatus, type Path, type Problem } from './support/errors';
export type { OnProgress, Progress } from './support/progress';

/** Released code reads a program's `objective` unchecked, so it stays required here. Every function takes a `ProgramSpec` too. */
export type Scenario = MarketScenario | ProgramScenario | NetworkScenario | GameScenario;
/** Where the file may be a program without an objective, read that as a `ProgramSpec`. */
export const parseScenario = parse as (text: string) => Scenario;
export { formatScenario } from './scenario/file';
export { toGame } from './scenario/as-game/to-game';
export { toProgram, withParameters } from './scenario/resolve';
export type {
  ComparisonSpec,
  CostSpec,
  DemandSpec,
  DestinationSpec,
  FirmSpec,
  GameScenario,
  LocatedFirmSpec,
  MarketScenario,
  NetworkScenario,
  OptimizationSpec,
  ProgramScenario,
  ProgramSpec,
  RangeSpec,
  RiskSpec,
  RouteSpec,
  RowSpec,
  ShockSpec,
  SolverSpec,
  SweepSpec,
  TornadoSpec,
} from './scenario/schema';

export type {
  Benchmark,
  Curves,
  Entry,
  FirmOutcome,
  MarketDetails,
  MarketErrors,
  MarketOutcome,
  OwnerOutcome,
  RegimeOutcome,
  Risk,
  StateTable,
} from './market/result';
export type { DestinationOutcome, NetworkResult, NetworkRisk, RouteOutcome, ShipperOutcome } from './network/result';
export type { BestResponseCheck, GameOutcome, GameRisk, GameSpread, GameStates, PlayerOutcome } from './game/result';
export type { Spread } from './outcome/outcome';
export type { SamplingSummary } from './sampling/estimate';
export type { Certificate } from './smpec/certificate';
export type { Interval, PathStep } from './smpec/solution';

export { calibrate, type Observation } from './analysis/calibrate/calibrate';
export type { Calibration } from './analysis/calibrate/result';
export { compare } from './analysis/compare/compare';
export type { Comparison, MarketChange, NetworkChange } from './analysis/compare/result';
export { compareChanges, type ComparisonOfChanges } from './analysis/compare/study';
export { withInputValues } from './analysis/inputs/inputs';
export { studyConvergence, type Convergence } from './analysis/convergence/convergence';
export { fitDemand, withFittedDemand } from './analysis/fit/fit';
export type { DemandFit } from './analysis/fit/result';
export { calibrateLogit, type LogitCalibration } from './analysis/logit/calibrate';
export type { ObservedProducts } from './analysis/logit/implied';
export type { LogitMerger } from './analysis/logit/result';
export { optimize } from './analysis/optimize/optimize';
export type { NoOptimum, Optimization, Optimum } from './analysis/optimize/result';
export { sweep, type Sweep, type SweepPoint } from './analysis/sweep/sweep';
export { tornado, type Tornado, type TornadoBar } from './analysis/tornado/tornado';
export type { Invalid } from './analysis/variations';
export type { ObservedFirm } from './tables/observed';
export type { Series } from './tables/series';

export { exportReport, exportStates, type ExportOptions } from './report/export';
export type { Report } from './report/model';
export { reportOf } from './report/report';
