import { ts } from 'ts-morph'
import { and, any, NEVER, not, or } from '../../values/logic.js'
import { unite } from '../../values/union.js'
import type { Condition, Guarded, LexicalScope } from '../../values/value.js'
import { classOf } from '../classes.js'
import { closureOf } from '../functions.js'
import { breakable, countedLoop, declareAll, forEachLoop } from './loops.js'
import { innerScope, type Machine } from '../machine.js'
import { enumOf } from '../modules.js'
import { equals, truthy } from './operators.js'
import { declare } from './patterns.js'

export function execute(
  machine: Machine,
  node: ts.Statement,
  scope: LexicalScope,
  labels: readonly string[] = [],
): void {
  if (ts.isExpressionStatement(node)) machine.evaluate(node.expression, scope)
  else if (ts.isVariableStatement(node)) declareAll(machine, node.declarationList, scope)
  else if (ts.isBlock(node)) block(machine, node.statements, innerScope(scope))
  else if (ts.isIfStatement(node)) ifStatement(machine, node, scope)
  else if (ts.isReturnStatement(node)) {
    const value = node.expression && machine.evaluate(node.expression, scope)
    machine.frame.returns.push({ when: machine.reach, value })
    machine.reach = NEVER
  } else if (ts.isThrowStatement(node)) machine.raise(machine.evaluate(node.expression, scope))
  else if (ts.isBreakOrContinueStatement(node)) jump(machine, node)
  else if (ts.isForOfStatement(node) || ts.isForInStatement(node)) forEachLoop(machine, node, scope, labels)
  else if (ts.isForStatement(node) || ts.isWhileStatement(node) || ts.isDoStatement(node))
    countedLoop(machine, node, scope, labels)
  else if (ts.isSwitchStatement(node)) switchStatement(machine, node, scope)
  else if (ts.isTryStatement(node)) tryStatement(machine, node, scope)
  else if (ts.isLabeledStatement(node)) {
    const names = [...labels, node.label.text]
    breakable(machine, 'label', names, () => execute(machine, node.statement, scope, names))
  } else if (ts.isClassDeclaration(node) && node.name) declare(machine, node.name, classOf(machine, node, scope), scope)
  else if (ts.isEnumDeclaration(node)) declare(machine, node.name, enumOf(machine, node, scope), scope)
  else if (ts.isExportAssignment(node)) machine.evaluate(node.expression, scope)
  else if (node.kind === ts.SyntaxKind.WithStatement) throw machine.problem('cannot follow a `with` statement')
}

function hoist(machine: Machine, statements: readonly ts.Statement[], scope: LexicalScope): void {
  for (const node of statements) {
    if (ts.isFunctionDeclaration(node) && node.name && node.body)
      declare(machine, node.name, closureOf(machine, node, scope), scope)
  }
}

function block(machine: Machine, statements: readonly ts.Statement[], scope: LexicalScope): void {
  hoist(machine, statements, scope)
  for (const [index, node] of statements.entries()) {
    if (machine.settings.slice.endsAt(statements, index, scope)) return
    machine.execute(node, scope)
  }
}

function ifStatement(machine: Machine, node: ts.IfStatement, scope: LexicalScope): void {
  const run = (statement: ts.Statement | undefined) => (): undefined => {
    if (statement) machine.execute(statement, scope)
    return undefined
  }
  const holds = truthy(machine, machine.evaluate(node.expression, scope))
  machine.branch(holds, run(node.thenStatement), run(node.elseStatement))
}

function jump(machine: Machine, node: ts.BreakOrContinueStatement): void {
  const isBreak = ts.isBreakStatement(node)
  const target = machine.frame.jumps.findLast(({ kind, labels }) => {
    if (!isBreak && kind !== 'loop') return false
    return node.label ? labels.includes(node.label.text) : kind !== 'label'
  })
  if (!target) throw machine.problem('this jump has nowhere to go')
  if (isBreak) target.broken = or(target.broken, machine.reach)
  else target.continued = or(target.continued, machine.reach)
  machine.reach = NEVER
}

function switchStatement(machine: Machine, node: ts.SwitchStatement, outer: LexicalScope): void {
  const subject = machine.evaluate(node.expression, outer)
  const scope = innerScope(outer)
  const { clauses } = node.caseBlock
  for (const clause of clauses) hoist(machine, clause.statements, scope)
  const entries = clauses.map((clause): Condition | undefined => {
    if (!ts.isCaseClause(clause)) return undefined
    const matches = equals(machine, subject, machine.evaluate(clause.expression, scope))
    const entry = and(machine.reach, matches)
    machine.reach = and(machine.reach, not(matches))
    return entry
  })
  const unmatched = machine.reach
  breakable(machine, 'switch', [], () => {
    machine.reach = NEVER
    clauses.forEach((clause, index) => {
      machine.reach = or(machine.reach, entries[index] ?? unmatched)
      for (const statement of clause.statements) machine.execute(statement, scope)
    })
    if (!entries.includes(undefined)) machine.reach = or(machine.reach, unmatched)
  })
}

function tryStatement(machine: Machine, node: ts.TryStatement, scope: LexicalScope): void {
  const { trace, frame, reach } = machine
  const [thrownBefore, returnsBefore] = [trace.thrown.length, frame.returns.length]
  const { catchClause, finallyBlock } = node
  if (catchClause) machine.catching++
  machine.execute(node.tryBlock, scope)
  if (catchClause) {
    machine.catching--
    const completed = machine.reach
    const caught = trace.thrown.splice(thrownBefore)
    const inner = innerScope(scope)
    machine.reach = any(caught.map(({ when }) => when))
    if (catchClause.variableDeclaration) declare(machine, catchClause.variableDeclaration.name, unite(caught), inner)
    machine.execute(catchClause.block, inner)
    machine.reach = or(machine.reach, completed)
  }
  if (!finallyBlock) return

  // Every way out goes through the `finally`, whose own `return` or `throw` then overrides it.
  const completed = machine.reach
  const [thrown, returns] = [trace.thrown.splice(thrownBefore), frame.returns.splice(returnsBefore)]
  machine.reach = reach
  machine.execute(finallyBlock, scope)
  const kept = (exits: Guarded[]): Guarded[] => exits.map((exit) => ({ ...exit, when: and(exit.when, machine.reach) }))
  trace.thrown.push(...kept(thrown))
  frame.returns.push(...kept(returns))
  machine.reach = and(machine.reach, completed)
}
