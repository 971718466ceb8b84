// Makes the values that a function is handed: its arguments, `this`, and the results of code that is not followed.
// Two values with one name are equal in both versions.
import type { ValueShape } from '../../../core/program/code.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import type { Path } from '../values/path.js'
import { NATURAL_TYPES, numberTerm, scalar } from '../values/scalars.js'
import { is, type Scalar, Stuck, type Value } from '../values/value.js'
import type { CallState } from './call-state.js'

export const UNTYPED: ValueShape = { type: 'unknown', guess: true }

export function isArgument(name: string): boolean {
  return name.startsWith('arguments[')
}

/** The argument whose every field the object has, those that its type does not declare included. */
export function wholeArgument(object: Value): string | undefined {
  if (!is(object, 'object')) return undefined
  return object.given && isArgument(object.given.name) ? object.given.name : object.spreads
}

/** The name for a message, without the digest that tells versions of state apart. */
export function shownName(name: string): string {
  return name.replace(/@[\da-f]{4}/g, '').replace(/ #\d+/g, '')
}

function oneOf({ universe }: Path, name: string, options: readonly (string | number)[]): Term {
  const terms = options
    .toSorted()
    .map((option) => (typeof option === 'string' ? smt.constant(option) : (numberTerm(option) ?? smt.ZERO)))
  return terms.reduceRight((rest, term, index) => smt.ite(universe.flag(name, `is option ${index}`), term, rest))
}

function givenScalar(path: Path, name: string, js: Scalar['js'], shape: ValueShape): Scalar {
  const { universe } = path
  const usage = universe.usages.get(name)
  const options = shape.oneOf?.length ? shape.oneOf : undefined
  const type = (options ? undefined : usage?.sqlType) ?? NATURAL_TYPES[js]
  const isTested = shape.guess === true && usage?.isTestedForNull === true
  const isNull = shape.mayBeNull || shape.guess ? universe.flag(name, 'is null') : smt.FALSE
  if (shape.guess && !shape.mayBeNull && !isTested) universe.reportable.add(smt.not(isNull))
  const isUndefined = shape.mayBeUndefined || isTested ? universe.flag(name, 'is undefined') : smt.FALSE
  const term = options ? oneOf(path, name, options) : universe.variable(name, type)
  return { ...scalar(js, term, type), isNull, isUndefined, given: name }
}

function make(state: CallState, name: string, declared: ValueShape): Value {
  const { path } = state
  const { universe } = path
  const usage = universe.usages.get(name)
  const ask = (question: string): boolean => path.decide(universe.flag(name, question))
  if (declared.orArray && ask('is an array'))
    return make(state, name, { ...declared, orArray: undefined, ...declared.orArray })
  const shape = declared.type === 'unknown' && usage?.type ? { ...declared, type: usage.type } : declared
  const { type } = shape
  if (shape.oneOf?.length && type === 'unknown')
    return shape.oneOf.find((_, index) => ask(`is option ${index}`)) ?? shape.oneOf[0]
  if (type === 'string' || type === 'number' || type === 'bigint' || type === 'boolean' || type === 'date')
    return givenScalar(path, name, type, shape)
  const isTested = shape.guess === true && usage?.isTestedForNull === true
  if ((shape.mayBeUndefined || isTested) && ask('is undefined')) return undefined
  if ((shape.mayBeNull || isTested) && ask('is null')) return null
  if (type === 'never') return shape.mayBeNull ? null : undefined
  if (type === 'db') return state.library.db(isArgument(name) ? name : '')
  if (type === 'builder') throw new Stuck(`is handed the query builder \`${shownName(name)}\``)
  if (type === 'array') {
    let length = shape.tuple?.length ?? 0
    if (!shape.tuple) while (length < Math.max(universe.bound, 2) && ask(`is longer than ${length}`)) length++
    const items = Array.from({ length }, (_, index) =>
      given(state, `${name}[${index}]`, shape.tuple?.[index] ?? shape.element ?? UNTYPED),
    )
    return { kind: 'array', items, given: name }
  }
  const declaration = shape.instanceOf === undefined ? undefined : state.declared(shape.instanceOf)
  return {
    kind: 'object',
    entries: [],
    given: { name, shape },
    ...(is(declaration, 'class') && { class: declaration }),
  }
}

export function given(state: CallState, name: string, shape: ValueShape): Value {
  if (!state.givens.has(name)) state.givens.set(name, make(state, name, shape))
  return state.givens.get(name)
}
