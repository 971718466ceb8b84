// Loops are unrolled. Where the inputs decide how often one runs, it is cut short, or what it changes becomes unknown.
import { ts } from 'ts-morph'
import { findAll, isFunctionNode } from '../../project/syntax.js'
import { ALWAYS, and, NEVER, not, or } from '../../values/logic.js'
import { LONGEST_ARRAY } from '../../values/symbols.js'
import {
  type Condition,
  type Guarded,
  is,
  type LexicalScope,
  type UnknownValue,
  type JsValue,
} from '../../values/value.js'
import { plain } from '../../types/shape.js'
import { globalValue } from '../../libraries/built-ins.js'
import { assign } from './expressions.js'
import { isVar } from '../functions.js'
import { asRuntimeArray, checkUnmoved, itemsOf } from '../items.js'
import { innerScope, type JumpTarget, type Machine } from '../machine.js'
import { truthy } from './operators.js'
import { declare } from './patterns.js'
import { waits } from '../../libraries/runtime-values.js'
import { forgetAll, forgetChanges, forgetEffects, touchesSql } from '../unfollowed.js'

type CountedLoop = ts.ForStatement | ts.WhileStatement | ts.DoStatement

/** How far to unroll a loop with a known count, when the inputs decide whether it is left early. */
const MOST_OPEN_ITERATIONS = 64

export function declareAll(machine: Machine, list: ts.VariableDeclarationList, scope: LexicalScope): void {
  for (const node of list.declarations) {
    const value = node.initializer && machine.evaluate(node.initializer, scope)
    if (!isVar(node) || !ts.isIdentifier(node.name) || machine.frames.length === 1)
      declare(machine, node.name, value, scope)
    else if (node.initializer) assign(machine, node.name, value, scope)
  }
}

/** Runs code that `break` can leave. */
export function breakable(
  machine: Machine,
  kind: JumpTarget['kind'],
  labels: readonly string[],
  run: (jump: JumpTarget) => void,
): void {
  const jump: JumpTarget = { kind, labels, broken: NEVER, continued: NEVER }
  machine.frame.jumps.push(jump)
  run(jump)
  machine.frame.jumps.pop()
  machine.reach = or(machine.reach, jump.broken)
}

function runBody(machine: Machine, node: ts.IterationStatement, scope: LexicalScope, jump: JumpTarget): void {
  machine.execute(node.statement, scope)
  machine.reach = or(machine.reach, jump.continued)
  jump.continued = NEVER
}

export function forEachLoop(
  machine: Machine,
  node: ts.ForInOrOfStatement,
  scope: LexicalScope,
  labels: readonly string[],
): void {
  let source = machine.evaluate(node.expression, scope)
  if (ts.isForInStatement(node)) source = machine.call(machine.get(globalValue(machine, 'Object'), 'keys'), [source])
  source = machine.narrow(source)
  breakable(machine, 'loop', labels, (jump) => {
    const iterate = ({ when, value }: Guarded): void => {
      machine.branch(when, () => {
        const inner = innerScope(scope)
        const { initializer } = node
        if (!ts.isVariableDeclarationList(initializer)) assign(machine, initializer, value, inner)
        else for (const { name } of initializer.declarations) declare(machine, name, value, inner)
        runBody(machine, node, inner, jump)
        return undefined
      })
    }
    const summarizes = machine.settings.limits.loops === 'summarize'
    const repeatsQueries = summarizes && waits(machine, node.statement)
    const onlyComputes =
      summarizes && is(source, 'unknown') && !isListOfArguments(source) && !touchesSql(machine, node, scope)
    const array =
      is(source, 'unknown') && (repeatsQueries || onlyComputes) ? asRuntimeArray(machine, source) : undefined
    if (is(array, 'unknown')) {
      const once = (): void =>
        iterate({ when: machine.symbols.isLonger(array, 0), value: machine.symbols.anyElement(array) })
      if (repeatsQueries) {
        anyIteration(machine, node, scope, jump, once)
        return
      }
      forgetEffects(machine, node, scope, `loop@${machine.describer().code(node, scope)}`, () => {
        once()
        machine.reach = or(machine.reach, jump.broken)
      })
      return
    }
    // The body may add to the array that it goes through.
    const list = is(source, 'set') || is(source, 'map') ? source.contents : source
    const items = is(list, 'array') ? list.items : itemsOf(machine, source)
    for (const [index, item] of items.entries()) {
      if (machine.isLive()) iterate(item)
      if (machine.isLive()) checkUnmoved(machine, list, items, index + 1)
    }
  })
}

function isListOfArguments({ from, shape }: UnknownValue): boolean {
  return !from && ['string', 'number'].includes(shape.element?.().type ?? '')
}

/** Runs the body once, with all that the loop changes made unknown, so that this one run stands for every iteration. */
function anyIteration(
  machine: Machine,
  node: ts.Node,
  scope: LexicalScope,
  jump: JumpTarget,
  iterate: () => void,
): void {
  const name = machine.occurrence('a loop')
  machine.node = node
  forgetChanges(machine, node, scope, name)
  iterate()
  machine.reach = or(machine.reach, jump.broken)
  machine.node = node
  forgetChanges(machine, node, scope, `the end of ${name}`)
}

export function countedLoop(machine: Machine, node: CountedLoop, outer: LexicalScope, labels: readonly string[]): void {
  let scope = innerScope(outer)
  const { initializer, incrementor, condition } = ts.isForStatement(node)
    ? node
    : { initializer: undefined, incrementor: undefined, condition: node.expression }
  if (initializer && ts.isVariableDeclarationList(initializer)) declareAll(machine, initializer, scope)
  else if (initializer) machine.evaluate(initializer, scope)

  breakable(machine, 'loop', labels, (jump) => {
    const test = (): Condition => {
      const holds = condition ? truthy(machine, machine.evaluate(condition, scope)) : ALWAYS
      const leaves = and(machine.reach, not(holds))
      jump.broken = or(jump.broken, leaves)
      machine.reach = and(machine.reach, holds)
      return leaves
    }
    const iterate = (): void => {
      runBody(machine, node, scope, jump)
      // Each iteration has its own loop variables, as the closures that it made can tell.
      scope = { variables: new Map([...scope.variables].map(([name, cell]) => [name, { ...cell }])), parent: outer }
      if (incrementor) machine.evaluate(incrementor, scope)
      else machine.step(node)
    }
    if (machine.settings.limits.loops === 'summarize' && waits(machine, node)) {
      anyIteration(machine, node, scope, jump, () => {
        if (!ts.isDoStatement(node)) test()
        runBody(machine, node, scope, jump)
      })
      return
    }

    const { changes } = machine
    const changed = (machine.changes = new Set())
    const isEndless = !condition || condition.kind === ts.SyntaxKind.TrueKeyword
    if (ts.isDoStatement(node)) iterate()
    let [openTests, openBodies] = [0, 0]
    while (machine.isLive()) {
      if (test() !== NEVER) openTests++
      if (
        !machine.isLive() ||
        openTests > LONGEST_ARRAY ||
        openBodies > (isEndless ? LONGEST_ARRAY : MOST_OPEN_ITERATIONS)
      )
        break
      const { reach } = machine
      iterate()
      if (machine.reach !== reach) openBodies++
    }
    machine.changes = changes
    for (const target of changed) changes?.add(target)
    if (!machine.isLive()) return
    if (condition && /\.(?:length|size)\b/.test(condition.getText()) && openTests > LONGEST_ARRAY) {
      machine.trace.bound = and(machine.trace.bound, not(machine.reach))
      machine.reach = NEVER
    } else {
      giveUp(machine, node, scope, changed)
    }
  })
}

/** Stops unrolling. For the inputs that have not left the loop by now, all that it changes becomes unknown. */
function giveUp(
  machine: Machine,
  node: CountedLoop,
  scope: LexicalScope,
  changed: NonNullable<Machine['changes']>,
): void {
  machine.node = node
  if (waits(machine, node)) throw machine.problem('cannot tell how often this loop runs')
  const name = `loop@${machine.describer().code(node, scope)}`
  forgetAll(machine, changed, name, node)
  forgetChanges(machine, node, scope, name)
  const leavesEarly = (inner: ts.Node): boolean => ts.isReturnStatement(inner) || ts.isThrowStatement(inner)
  if (findAll(node, leavesEarly, isFunctionNode).length === 0) return
  const returns = machine.symbols.isTruthy(machine.symbols.unknown(`${name} returns`, plain('boolean'), { from: [] }))
  const value: JsValue = machine.opaque('cannot tell how often this loop runs')
  machine.frame.returns.push({ when: and(machine.reach, returns), value })
  machine.reach = and(machine.reach, not(returns))
}
