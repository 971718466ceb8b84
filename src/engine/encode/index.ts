export {
  type Cell,
  constantCell,
  type Failure,
  fingerprint,
  identical,
  isFalse,
  isTrue,
  keyOf,
  mayFail,
  nullCell,
  sortOf,
  surelyFails,
} from './values/cell.js'
export { type Constraint, encodeConstraint, storedScope } from './constraints.js'
export { layoutOf, type OpaqueCall, type Scope, type State, type StoredRow } from './context.js'
export {
  bagsDiffer,
  eachWitness,
  type Entry,
  listsDiffer,
  returned,
  setsDiffer,
  symbolicWitness,
  type Witness,
} from './difference.js'
export { isLegal, numberDomain, symbolicCell } from './values/domain.js'
export { type Choice, Encoder, type EncoderOptions, OutOfTime } from './encoder.js'
export { evaluateOnRow, NO_TABLES, valueOfCell } from './values/evaluate-on-row.js'
export { breaksConstraints, encodeListing, encodeOutcome, type Listing, type Outcome } from './outcome.js'
