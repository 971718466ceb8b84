export {
  type EncodedCell,
  constantCell,
  type ErrorConditions,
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
export { type TableConstraint, encodeConstraint, storedScope } from './constraints.js'
export { layoutOf, type OpaqueCall, type RowScope, type DatabaseState, type StoredRow } from './context.js'
export {
  bagsDiffer,
  eachWitness,
  type ResultRow,
  listsDiffer,
  returned,
  setsDiffer,
  symbolicWitness,
  type Witness,
} from './difference.js'
export { isLegal, numberDomain, symbolicCell } from './values/domain.js'
export { type Choice, Encoder, type EncoderOptions, OutOfTime } from './encoder.js'
export { evaluateOnRow, NO_TABLES, valueOfCell } from './values/evaluate-on-row.js'
export {
  breaksConstraints,
  encodeListing,
  encodeStatement,
  type RowListing,
  type EncodedStatement,
} from './statement.js'
export { recursionRunsToTheEnd } from './operators/recursion.js'
