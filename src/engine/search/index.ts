export {
  type BoundedAnswer,
  checkAtBound,
  isPossible,
  type DataCheck,
  type DataCheckResult,
  type Undecided,
} from './solve/bounded.js'
export { PairEncoding } from './pair-encoding.js'
export { examine, type Candidate, type SolverBudget } from './examine.js'
export { DataGenerator, guessedFunctions } from './sample/generate.js'
export { extremeCandidates, unusualCandidates } from './sample/unusual-values.js'
export { Random } from './sample/random.js'
export { sampleJoined, sampleLarge, sampleSmall, scanCount, thresholdsBeyond } from './sample/sampling.js'
export { argumentLimits, needStatement, type Scenario, scenarioOf } from './scenario.js'
export { type DifferenceTest, withFewestRows, withPlainValues } from './shrink.js'
export { rowCount, stateOf, type Substitute, today, type Tuple, withRows, type TestData } from './test-data.js'
export { matchingChoice } from './solve/choices.js'
export { constraintsOf } from './relevant-schema.js'
export { SymbolicDatabase } from './solve/symbolic-database.js'
