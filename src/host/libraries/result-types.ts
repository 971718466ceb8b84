// The types that packages' functions give back, where the functions themselves are not followed.
import { tupleOf } from '../types/library-types.js'
import { arrayOf, required, type Shape, UNRESOLVED } from '../types/shape.js'

/** Each takes the list first. */
const LIST_FUNCTION = /^(?:lodash|es-toolkit(?:\/\w+)?|remeda)\.(\w+)$/
const KEEPS_ELEMENTS =
  /^(?:uniq(?:ue)?(?:By|With)|sortBy|orderBy|shuffle|reject|filter|(?:take|drop)(?:Right)?(?:While)?|difference(?:By|With)?)$/

/** `origin` is the way to the function, as in `lodash.chunk`. */
export function resultOfPackageCall(origin: string | undefined, firstArgument: () => Shape): Shape | undefined {
  const name = LIST_FUNCTION.exec(origin ?? '')?.[1] ?? ''
  if (!/^(?:chunk|partition|compact)$/.test(name) && !KEEPS_ELEMENTS.test(name)) return undefined
  const list = firstArgument()
  if (list.type !== 'array') return undefined
  const element = (): Shape => list.element?.() ?? UNRESOLVED
  if (name === 'chunk') return arrayOf(() => arrayOf(element))
  if (name === 'partition') return tupleOf([arrayOf(element), arrayOf(element)])
  return arrayOf(name === 'compact' ? () => required(element()) : element)
}
