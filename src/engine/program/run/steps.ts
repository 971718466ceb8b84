// The statements of JavaScript.
import type { Code, Step } from '../../../core/program/code.js'
import { strictlyEqual, truthy } from '../values/scalars.js'
import { Thrown, type Variables } from '../values/value.js'
import { type CallState, type Completion, inner } from './call-state.js'
import { itemsOf, orderedEntries } from './objects.js'
import { assign } from './patterns.js'

type StepOf<Kind extends Step['kind']> = Extract<Step, { kind: Kind }>

export function holds(state: CallState, condition: Code, variables: Variables): boolean {
  return state.path.decide(truthy(state.path, state.evaluate(condition, variables)))
}

function inOrder(state: CallState, steps: readonly Step[], variables: Variables): Completion {
  for (const step of steps) {
    const completion = state.execute(step, variables)
    if (completion) return completion
  }
  return undefined
}

/** How a loop ends after one round. Undefined if it goes on. */
function exitOf(completion: Completion, label: string | undefined): { completion: Completion } | undefined {
  if (!completion) return undefined
  if (completion.kind === 'return' || (completion.label ?? label) !== label) return { completion }
  return completion.kind === 'break' ? { completion: undefined } : undefined
}

function loop(state: CallState, step: StepOf<'loop'>, outer: Variables): Completion {
  let variables = inner(outer, step.locals)
  if (step.start) state.execute(step.start, variables)
  for (let isFirst = true; (isFirst && step.testsLast) || holds(state, step.when, variables); isFirst = false) {
    const exit = exitOf(state.execute(step.body, variables), step.label)
    if (exit) return exit.completion
    // Each round has its own copy of the loop's variables, which a closure may keep.
    if (step.locals.length > 0)
      variables = { ...variables, slots: new Map([...variables.slots].map(([slot, cell]) => [slot, { ...cell }])) }
    if (step.next) state.evaluate(step.next, variables)
  }
  return undefined
}

function each(state: CallState, step: StepOf<'each'>, outer: Variables): Completion {
  const source = state.evaluate(step.source, outer)
  for (const item of step.overKeys ? orderedEntries(state, source).map(({ key }) => key) : itemsOf(state, source)) {
    const variables = inner(outer, step.locals)
    assign(state, step.target, item, variables)
    const exit = exitOf(state.execute(step.body, variables), step.label)
    if (exit) return exit.completion
  }
  return undefined
}

function choose(state: CallState, { value, clauses, locals }: StepOf<'switch'>, outer: Variables): Completion {
  const subject = state.evaluate(value, outer)
  const variables = inner(outer, locals)
  const match = clauses.findIndex(
    ({ test }) => test && state.path.decide(strictlyEqual(state.path, subject, state.evaluate(test, variables))),
  )
  const start = match >= 0 ? match : clauses.findIndex(({ test }) => !test)
  const completion =
    start < 0
      ? undefined
      : inOrder(
          state,
          clauses.slice(start).flatMap(({ steps }) => steps),
          variables,
        )
  return completion?.kind === 'break' && completion.label === undefined ? undefined : completion
}

function attempt(state: CallState, { body, handler, finalizer }: StepOf<'try'>, outer: Variables): Completion {
  const caught = (run: () => Completion): Completion | Thrown => {
    try {
      return run()
    } catch (error) {
      if (error instanceof Thrown) return error
      throw error
    }
  }
  let outcome = caught(() => state.execute(body, outer))
  if (handler) state.handlers.set(handler.body, outcome instanceof Thrown || state.handlers.get(handler.body) === true)
  if (handler && outcome instanceof Thrown) {
    const { value } = outcome
    outcome = caught(() => {
      const variables = inner(outer, handler.locals)
      if (handler.target) assign(state, handler.target, value, variables)
      return state.execute(handler.body, variables)
    })
  }
  outcome = (finalizer && state.execute(finalizer, outer)) ?? outcome
  if (outcome instanceof Thrown) throw outcome
  return outcome
}

export function execute(state: CallState, step: Step, variables: Variables): Completion {
  switch (step.kind) {
    case 'block':
      return inOrder(state, step.steps, inner(variables, step.locals))
    case 'evaluate':
      state.evaluate(step.value, variables)
      return undefined
    case 'return':
      return { kind: 'return', value: state.evaluate(step.value, variables) }
    case 'throw':
      throw new Thrown(state.evaluate(step.value, variables))
    case 'if': {
      const branch = holds(state, step.when, variables) ? step.then : step.otherwise
      return branch && state.execute(branch, variables)
    }
    case 'loop':
      return loop(state, step, variables)
    case 'each':
      return each(state, step, variables)
    case 'switch':
      return choose(state, step, variables)
    case 'try':
      return attempt(state, step, variables)
    default:
      return step
  }
}
