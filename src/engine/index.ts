// `tieline/engine`: the studies as plain functions. All that is named here is kept from release to release.
export { InputError } from './errors';
export { type Action, applyActions } from './network/actions';
export { createNetwork } from './check/create-network';
export type { Branch, Bus, Generator, Load, Network, NetworkInput, Shunt, Switch } from './network/network';

export { runFlow, solveNetwork } from './flow';
export { kronReduction } from './flow/kron';
export type { FlowOptionsInput as FlowOptions } from './flow/options';
export type { FlowResult } from './flow/result';

export { estimatedNetwork, runEstimate } from './estimation';
export type { Measurement } from './estimation/measurement';
export type { EstimateOptionsInput as EstimateOptions } from './estimation/options';
export type { EstimateResult } from './estimation/result';

export { runContingency } from './contingency';
export type { ContingencyOptionsInput as ContingencyOptions } from './contingency/options';
export type { ContingencyResult } from './contingency/result';
export { type FactorsResult, runFactors } from './factors';
export { runMargin } from './continuation';
export type { MarginResult } from './continuation/result';

export { runDispatch } from './dispatch';
export type { DispatchOptionsInput as DispatchOptions } from './dispatch/options';
export type { DispatchResult } from './dispatch/result';
export { type LossResult, runLosses } from './dispatch/loss-coefficients';

export { runFault } from './fault';
export type { FaultOptionsInput as FaultOptions } from './fault/options';
export type { FaultResult } from './fault/result';

export { runStability } from './stability';
export type { StabilityOptionsInput as StabilityOptions } from './stability/options';
export type { StabilityResult } from './stability/result';

export { runEmt } from './emt';
export type { CircuitInput as Circuit } from './emt/circuit';
export type { EmtResult } from './emt/result';
export { runLine } from './lines/study';
export type { LineResult } from './lines/study/result';
export { runThreePhase } from './three-phase';
export type { ThreePhaseResult } from './three-phase/result';
export { runHarmonics } from './harmonics';
export type { HarmonicsResult } from './harmonics/result';
export { runScan } from './harmonics/scan';
export type { ScanResult } from './harmonics/scan-result';
export { runSwitching } from './switching';
export type { SwitchingResult } from './switching/result';
