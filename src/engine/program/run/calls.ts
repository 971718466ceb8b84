// Calls and `new`.
import { settled } from '../values/scalars.js'
import {
  arrayOf,
  type ClassValue,
  type Closure,
  is,
  type ObjectValue,
  Stuck,
  typeError,
  type Value,
  type Variables,
} from '../values/value.js'
import { type CallState, inner, NO_VARIABLES, variableAt } from './call-state.js'
import { putEntry } from './objects.js'
import { callOutside, constructOutside } from './outside.js'
import { assign } from './patterns.js'

const DEEPEST_CALL = 100

function invoke(
  state: CallState,
  { code, around }: Closure,
  args: readonly Value[],
  self: Value,
  prepare?: (variables: Variables) => void,
): Value {
  const run = (): Value => {
    if (state.depth >= DEEPEST_CALL) throw new Stuck(`nests more than ${DEEPEST_CALL} calls`)
    state.depth++
    try {
      const variables = inner(code.isArrow ? around : { ...around, self }, code.locals)
      assign(state, code.parameters, arrayOf([...args]), variables)
      prepare?.(variables)
      const completion = state.execute(code.body, variables)
      return completion?.kind === 'return' ? completion.value : undefined
    } finally {
      state.depth--
    }
  }
  return code.isAsync ? state.promise(run) : run()
}

export function call(state: CallState, original: Value, args: readonly Value[], self: Value): Value {
  const callee = settled(state.path, original)
  if (is(callee, 'closure')) return invoke(state, callee, args, self)
  if (is(callee, 'builtIn') && callee.call) return callee.call(args)
  if (is(callee, 'builder')) return state.library.call(state, callee, args, 'call')
  if (is(callee, 'object') && callee.given) return callOutside(state, callee.given, args)
  if (is(callee, 'scalar')) throw new Stuck('calls a method of a stored document or array')
  throw typeError()
}

/** Constructs the parent's part of an instance, and then sets the class's own fields. */
export function constructParent(state: CallState, home: ClassValue, self: ObjectValue, args: readonly Value[]): void {
  const { parent } = home
  if (is(parent, 'class')) initialize(state, parent, self, args)
  else if (is(parent, 'builtIn') && parent.name.endsWith('Error')) constructOutside(self, parent.name, args)
  else if (is(parent, 'object') && parent.given) constructOutside(self, parent.given.name, args)
  else if (parent !== undefined) throw new Stuck(`constructs \`${home.code.name}\`, whose parent class is not followed`)
  for (const { kind, isStatic, name, value } of home.code.members) {
    if (kind !== 'field' || isStatic || !value) continue
    putEntry(state.path, self, { key: name, value: state.evaluate(value, { ...NO_VARIABLES, self, home }) })
  }
}

function initialize(state: CallState, home: ClassValue, self: ObjectValue, args: readonly Value[]): void {
  if (!home.code.isConstructible) throw new Stuck(`constructs \`${home.code.name}\` through a variable`)
  const code = home.code.members.find(({ name }) => name === 'constructor')?.value
  if (code?.kind !== 'function') {
    constructParent(state, home, self, args)
    return
  }
  invoke(state, { kind: 'closure', code, around: { ...NO_VARIABLES, home } }, args, self, (variables) => {
    for (const { name, value } of code.properties ?? [])
      putEntry(state.path, self, { key: name, value: variableAt(variables, value.slot).value })
    if (home.parent === undefined) constructParent(state, home, self, [])
  })
  // An instance that a module holds may have been changed by earlier calls.
  if (state.defining === undefined) return
  const named: ObjectValue = { kind: 'object', entries: [], given: { name: state.defining, shape: { type: 'object' } } }
  for (const { name, isChanged, whenGiven } of home.code.members)
    if (isChanged && whenGiven)
      putEntry(state.path, self, {
        key: name,
        value: state.evaluate(whenGiven, { ...NO_VARIABLES, self: named, home }),
      })
}

export function construct(state: CallState, callee: Value, args: readonly Value[]): Value {
  if (is(callee, 'builtIn') && callee.construct) return callee.construct(args)
  if (is(callee, 'builder')) return state.library.call(state, callee, args, 'new')
  if (is(callee, 'object') && callee.given)
    return constructOutside({ kind: 'object', entries: [] }, callee.given.name, args)
  if (!is(callee, 'class')) throw new Stuck('uses `new` on what is not a class')
  const self: ObjectValue = { kind: 'object', entries: [], class: callee }
  initialize(state, callee, self, args)
  return self
}
