// The methods of strings, numbers and regular expressions.
import { BOOLEAN, DATE, INTEGER, isNumberType, type SqlType, TEXT } from '../../../core/algebra/type.js'
import { DAY } from '../../../core/algebra/value-text.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import type { CallState } from '../run/call-state.js'
import { applied, asScalar, computed, expectType, scalar, settled, toText } from '../values/scalars.js'
import {
  arrayOf,
  builtIn,
  is,
  isPrimitive,
  type Primitive,
  type Scalar,
  Stuck,
  Thrown,
  errorOf,
  type Value,
} from '../values/value.js'

const SAME_LOCALE = "`localeCompare` orders text as the database's collation does"

const RESULTS: readonly (readonly [RegExp, 'string' | 'number' | 'boolean', SqlType])[] = [
  [
    /^(?:trim(?:Start|End)?|pad(?:Start|End)|slice|substring|substr|charAt|replace(?:All)?|normalize|concat|toFixed|toLocale(?:Lower|Upper)Case)$/,
    'string',
    TEXT,
  ],
  [/^(?:indexOf|lastIndexOf|search|charCodeAt)$/, 'number', INTEGER],
  [/^(?:includes|startsWith|endsWith)$/, 'boolean', BOOLEAN],
]

/** Whether only a string has this method. */
export function isTextMethod(name: string): boolean {
  return /^(?:trim\w*|to(?:Lower|Upper)Case|startsWith|endsWith|localeCompare|padStart|padEnd|split)$/.test(name)
}

type Plain = Primitive | RegExp

function callReal(receiver: Plain, name: string, args: readonly Plain[]): unknown {
  const method: unknown = Reflect.get(Object(receiver) as object, name)
  if (typeof method !== 'function' || name === 'constructor' || name === 'repeat')
    throw new Stuck(`calls \`${name}\` on a ${typeof receiver}`)
  return Reflect.apply(method, receiver, args)
}

function valueOfReal(real: unknown): Value {
  if (Array.isArray(real)) return arrayOf(real.map(valueOfReal))
  if (typeof real === 'object' && real !== null) throw new Stuck('iterates over the matches of a pattern')
  return real as Primitive
}

/** Calls the real method: at once on known values, and otherwise whenever the solver tries some. */
function callPure(
  name: string,
  operands: readonly Value[],
  js: 'string' | 'number' | 'boolean' | undefined,
  type: SqlType | undefined,
): Value {
  const scalars = operands.filter((operand) => is(operand, 'scalar'))
  const plain = (operand: Value, values: readonly Primitive[]): Plain => {
    if (is(operand, 'regExp')) return new RegExp(operand.regExp)
    if (is(operand, 'scalar')) return values[scalars.indexOf(operand)]
    if (!isPrimitive(operand)) throw new Stuck(`calls \`${name}\` with a function or an object`)
    return operand
  }
  const run = (values: readonly Primitive[]): unknown => {
    const [receiver, ...args] = operands.map((operand) => plain(operand, values))
    return callReal(receiver, name, args)
  }
  if (scalars.length === 0) {
    try {
      return valueOfReal(run([]))
    } catch (error) {
      throw error instanceof Error && !(error instanceof Stuck) ? new Thrown(errorOf(error.name, error.message)) : error
    }
  }
  if (!js || !type || (name.startsWith('pad') && !isPrimitive(operands[1])))
    throw new Stuck(`calls \`${name}\` on a value that is known only at run time`)
  const known = operands.map((operand) => (is(operand, 'scalar') ? '?' : String(plain(operand, []))))
  const compute = (...values: Primitive[]): string | number | boolean => {
    const result = run(values)
    return js === 'string' ? String(result) : js === 'number' ? Number(result) : Boolean(result)
  }
  return computed(js, applied(`${name} ${JSON.stringify(known)}`, type, scalars, compute))
}

function compared({ path }: CallState, left: Value, right: Value): Value {
  const [a, b] = [asScalar(left), asScalar(right)]
  const sortsAlike = a && a.type.kind === b?.type.kind && ['uuid', 'date', 'timestamp'].includes(a.type.kind)
  const [x, y] = sortsAlike ? [a.term, b.term] : [toText(path, left), toText(path, right)]
  if (!sortsAlike) path.assumes.add(SAME_LOCALE)
  const isLess = sortsAlike ? smt.less(x, y) : smt.keyLess(x, y, 'locale')
  return computed('number', smt.ite(smt.equal(x, y), smt.ZERO, smt.ite(isLess, smt.constant(-1), smt.ONE)))
}

function dayOf({ term }: Scalar): Scalar {
  return scalar('string', smt.floorDivide(term, DAY), DATE)
}

function callMethod(state: CallState, receiver: Primitive | Scalar, name: string, args: readonly Value[]): Value {
  const { path } = state
  const text = (): Term => toText(path, receiver)
  const [first, second] = args
  if (name === 'valueOf') return receiver
  if (name === 'localeCompare' && args.length === 1) return compared(state, receiver, first)
  if (is(receiver, 'scalar')) {
    if (name === 'toString' && args.length === 0) return stringOf(state, receiver)
    if (name === 'toLowerCase')
      return receiver.type.kind === 'uuid'
        ? receiver
        : computed('string', smt.respell(smt.CASE_FUNCTIONS.lower, text()))
    if (name === 'toUpperCase') return computed('string', smt.respell(smt.CASE_FUNCTIONS.upper, text()))
    if (receiver.isIso && /^(?:slice|substring)$/.test(name) && first === 0 && second === 10) return dayOf(receiver)
    if (receiver.isIso && name === 'split' && first === 'T')
      return arrayOf([dayOf(receiver), callPure('slice', [receiver, 11], 'string', TEXT)])
    if (typeof first === 'string' && args.length === 1 && /^(?:includes|startsWith|endsWith)$/.test(name)) {
      const pattern = `${name === 'startsWith' ? '' : '%'}${first.replace(/[\\%_]/g, '\\$&')}${name === 'endsWith' ? '' : '%'}`
      return computed('boolean', smt.like(text(), smt.constant(pattern), smt.constant('\\')))
    }
  }
  const [, js, type] = RESULTS.find(([names]) => names.test(name)) ?? []
  return callPure(name, [receiver, ...args], js, type)
}

/** `String(value)`. The string of a number keeps the number's term. */
export function stringOf({ path }: CallState, original: Value): Value {
  const value = settled(path, original)
  if (is(value, 'scalar') && value.js === 'string') return value
  if (is(value, 'scalar') && isNumberType(value.type) && value.term.sort === 'int')
    return scalar('string', value.term, { kind: 'integer', bits: 64 })
  return computed('string', toText(path, value))
}

export function scalarProperty(state: CallState, receiver: Primitive | Scalar, name: string): Value {
  const { path } = state
  const isText = asScalar(receiver)?.js === 'string'
  if (isText && name === 'length')
    return typeof receiver === 'string'
      ? receiver.length
      : computed('number', smt.apply(smt.TEXT_FUNCTIONS.length, [toText(path, receiver)]))
  if (isText && /^\d+$/.test(name)) return callPure('charAt', [receiver, Number(name)], 'string', TEXT)
  if (!(name in (isText ? String.prototype : Number.prototype))) return undefined
  return builtIn(name, (args) => {
    for (const argument of args) expectType(path, argument, 'string')
    return callMethod(
      state,
      receiver,
      name,
      args.map((argument) => settled(path, argument)),
    )
  })
}

export function regExpMethod({ path }: CallState, regExp: RegExp, name: string): Value {
  return builtIn(name, ([text]) => {
    const operands = [{ kind: 'regExp', regExp } as const, computed('string', toText(path, text))]
    return name === 'test'
      ? callPure(name, operands, 'boolean', BOOLEAN)
      : callPure(name, operands, undefined, undefined)
  })
}
