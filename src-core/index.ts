/** What programs may rely on. The command line and the window are built on the same functions. */
export { studyConvergence, type Convergence } from './analysis/convergence';
export { InputError, type Problem } from './support/errors';
export type { Progress } from './support/progress';
export { exportReport, exportStates, type ExportOptions } from './report/export';
export type { Report } from './report/model';
export { reportOf } from './report/report';
export { formatScenario, parseScenario } from './scenario/file';
export { toProgram, withParameters } from './scenario/resolve';
export type { MarketScenario, ProgramScenario, Scenario } from './scenario/schema';
export { isAnswer, solve, type Answer, type Failure, type Result, type SolveOptions } from './solve';
export { calibrate, type Calibration, type Observation } from './analysis/calibrate';
export { compare, type Comparison } from './analysis/compare';
export { fitDemand, withFittedDemand, type DemandFit } from './analysis/fit';
export { sweep, type Sweep } from './analysis/sweep';
export { tornado, type Tornado } from './analysis/tornado';
