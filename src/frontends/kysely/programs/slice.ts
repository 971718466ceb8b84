// Leaves out the steps that have no part in what a function sends, such as logging, so that editing them costs nothing.
import type { Code, Step } from '../../../core/program/code.js'
import { walkCode } from '../../../core/program/program.js'
import { perCode } from './link.js'

function slotsIn(code: unknown): unknown[] {
  const slots: unknown[] = []
  walkCode(code, ({ kind, slot }) => {
    if (kind === 'local') slots.push(slot)
  })
  return slots
}

function rootOf(code: Code): Code {
  return code.kind === 'get'
    ? rootOf(code.object)
    : code.kind === 'call'
      ? rootOf(code.callee)
      : code.kind === 'chain'
        ? rootOf(code.operand)
        : code
}

/** Whether code may leave the function, wait for something, or change what outlives the call. */
function hasEffects(code: object, isCallee: boolean): boolean {
  let found = false
  walkCode(code, (node) => {
    const own = node as Code | Step
    const root =
      own.kind === 'call'
        ? rootOf(own.callee)
        : own.kind === 'assign' && own.target.kind === 'get'
          ? rootOf(own.target)
          : undefined
    found ||=
      ['throw', 'await', 'unfollowed', ...(isCallee ? [] : ['return', 'break', 'continue'])].includes(own.kind) ||
      (own.kind === 'assign' && (own.target.kind === 'declared' || (root !== undefined && root.kind !== 'local'))) ||
      (root?.kind === 'external' && root.module !== undefined)
  })
  return found
}

const holdsFunction = perCode((code) => JSON.stringify(code).includes('"function"'))
const calleeHasEffects = perCode((code) => hasEffects(code, true))

/** The variables that a step may change: those that it assigns to, calls a method of, or hands to the project's code. */
function changedBy(step: Step, callsProject: boolean): unknown[] {
  const slots: unknown[] = []
  walkCode(step, (node) => {
    const code = node as Code
    if (code.kind === 'assign') slots.push(...slotsIn(code.target))
    if (code.kind !== 'call') return
    const root = rootOf(code.callee)
    const onlyReads =
      !callsProject &&
      (root.kind === 'this' || (root.kind === 'external' && root.name !== 'Object' && root.name !== 'Reflect'))
    if (!onlyReads) slots.push(...slotsIn(code))
  })
  return slots
}

/** Of the steps before `goal`, those that it may depend on. `reaches` gives the project's code that a step can call. */
export function stepsBehind(
  steps: readonly Step[],
  goal: object,
  maySend: (step: Step) => boolean,
  reaches: (step: Step) => readonly object[],
): Step[] {
  const needed = new Set(slotsIn(goal))
  const kept = new Set<Step>()
  // A variable may be another name for a needed one, so this goes round until nothing is added.
  for (let count = -1; count !== kept.size;) {
    count = kept.size
    for (const step of steps.filter((each) => !kept.has(each)).reverse()) {
      const callees = maySend(step) || hasEffects(step, false) ? undefined : reaches(step)
      const functions = callees?.filter(holdsFunction) ?? []
      const changed = changedBy(step, functions.length > 0)
      const isAlias =
        slotsIn(step).some((slot) => needed.has(slot)) &&
        steps.some((later) => later !== step && changedBy(later, true).some((slot) => changed.includes(slot)))
      if (callees && !isAlias && !functions.some(calleeHasEffects) && !changed.some((slot) => needed.has(slot)))
        continue
      kept.add(step)
      for (const slot of slotsIn(step)) needed.add(slot)
    }
  }
  return steps.filter((step) => kept.has(step))
}
