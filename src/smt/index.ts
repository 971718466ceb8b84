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
} from './arithmetic.js'
export * from './calendar.js'
export { CASE_FUNCTIONS, collationKey, keyLess, letterKey, respell } from './collation.js'
export * from './compare.js'
export * from './evaluate.js'
export { parsePattern } from './like-pattern.js'
export * from './logic.js'
export * from './rounding.js'
export * from './solve.js'
export { type Alternatives, alternativesOf } from './table.js'
export * from './term.js'
export * from './text.js'
export { closeSolver, isZ3Loaded, loadZ3 } from './z3.js'
