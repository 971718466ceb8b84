export {
  absolute,
  add,
  count,
  divide,
  floor,
  floorDivide,
  multiply,
  scale,
  subtract,
  sum,
  where,
} from './terms/arithmetic.js'
export * from './terms/calendar.js'
export { CASE_FUNCTIONS, collationKey, keyLess, letterKey, respell } from './terms/collation.js'
export * from './terms/compare.js'
export * from './terms/evaluate.js'
export { parsePattern } from './terms/like-pattern.js'
export * from './terms/logic.js'
export * from './terms/rounding.js'
export * from './solver/solve.js'
export { type Alternatives, alternativesOf } from './terms/table.js'
export * from './terms/term.js'
export * from './terms/text.js'
export { closeSolver, isZ3Loaded, loadZ3 } from './solver/z3.js'
