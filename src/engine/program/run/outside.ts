// Calls of code that is not followed. The nth call of a function gives the same result in both versions, which is
// fair as long as they hand it the same. The comparison checks that.
import { walkCode } from '../../../core/program/program.js'
import { arrayOf, type Given, is, isPrimitive, type ObjectValue, Stuck, type Value } from '../values/value.js'
import type { CallState } from './call-state.js'
import { given, shownName, UNTYPED } from './given.js'

/** Loggers, by where they come from. They return nothing and change nothing. */
const LOGGER =
  /^(?:console\.|(?:new )?(?:@nestjs\/common\.(?:Console)?Logger|pino|nestjs-pino|winston|bunyan|loglevel|consola|debug)\b)/
const ERRORS = /^(?:Error|TypeError|RangeError|SyntaxError|AggregateError)$/

/** A copy that later changes in place do not reach. */
function snapshot(value: Value, callee: string, depth: number = 0): Value {
  if (isPrimitive(value) || depth > 8) return value
  const copy = (part: Value): Value => snapshot(part, callee, depth + 1)
  if (value.kind === 'array') return arrayOf(value.items.map(copy))
  if ('entries' in value)
    return { ...value, entries: value.entries.map((entry) => ({ ...entry, value: copy(entry.value) })) }
  if (value.kind === 'builder')
    throw new Stuck(`hands a query or its \`db\` to \`${shownName(callee)}\`, which is not followed`)
  if (value.kind !== 'closure') return value
  let hasEffects = value.code.isAsync
  walkCode(value.code.body, ({ kind }) => void (hasEffects ||= kind === 'call' || kind === 'assign'))
  if (hasEffects) throw new Stuck(`hands a callback to \`${shownName(callee)}\`, which is not followed`)
  return value
}

export function noteOutsideCall(
  state: CallState,
  callee: string,
  args: readonly Value[],
  mayGuard: boolean = false,
): number {
  const { outsideCalls, sent } = state
  outsideCalls.push({ callee, args: args.map((each) => snapshot(each, callee)), sentBefore: sent.length, mayGuard })
  return outsideCalls.filter((call) => call.callee === callee).length
}

export function callOutside(state: CallState, { name, shape }: Given, args: readonly Value[]): Value {
  if (LOGGER.test(name))
    return { kind: 'object', entries: [], given: { name: `${name}()`, shape: { type: 'function' } } }
  if (state.defining !== undefined) throw new Stuck(`calls \`${shownName(name)}\` while a module loads`)
  const isPackage = !/^(?:this|arguments)\b/.test(name)
  for (const value of args) {
    const parts = is(value, 'array')
      ? value.items
      : is(value, 'object') || is(value, 'map') || is(value, 'set')
        ? value.entries
        : undefined
    const wasEmpty = parts?.length === 0 && !(is(value, 'object') && value.given) && !is(value, 'array')
    if (parts && (isPackage || wasEmpty)) state.handedOut.set(value, { callee: name, wasEmpty })
  }
  const count = noteOutsideCall(state, name, args, isPackage)
  return given(state, `${name}() #${count}`, shape.returns ?? UNTYPED)
}

/** Gives an object the part that a class which is not followed constructs. */
export function constructOutside(object: ObjectValue, name: string, args: readonly Value[]): ObjectValue {
  const [first] = args
  if (ERRORS.test(name) || typeof first === 'string' || is(first, 'scalar'))
    object.entries.push({ key: 'message', value: first ?? '' })
  object.base = { name, args: ERRORS.test(name) ? [] : args }
  if (!ERRORS.test(name)) object.given = { name: `new ${name}`, shape: { type: 'object' } }
  return object
}
