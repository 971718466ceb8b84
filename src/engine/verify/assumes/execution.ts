// Whether a pass may depend on how the engine goes about a statement. Each function is named after its caveat.
import { reference } from '../../../core/algebra/build.js'
import { at } from '../../../core/algebra/lists.js'
import type { Expression, SortKey } from '../../../core/algebra/operators.js'
import { columnsOf, freeColumns } from '../../../core/algebra/walk.js'
import { Computations } from './computations.js'
import type { ComparedSides } from './sides.js'

/** Whether `before` comes out in an order that it does not ask for, and `after` does not keep that order. */
function losesImpliedOrder({ argumentCase }: ComparedSides): boolean {
  const [before, after] = argumentCase.runs.map(({ statement }) => statement)
  if (!before?.query?.orderIsImplied || before.query.slice || !after?.query) return false
  const numbering = new Map<string, number>()
  const [was = [], is = []] = [before, after].map((statement) => {
    const side = new Computations(statement, numbering)
    const describe = ({ expression, descending }: SortKey): string => `${side.keyOf(expression)} ${descending}`
    return statement.query?.order.map(describe)
  })
  return was.some((key, index) => key !== is[index])
}

export function unpromisedOrder(sides: ComparedSides): boolean {
  const collectsInAnyOrder = sides.before.aggregates.some(
    ({ call }) => call.order.length === 0 && !['count', 'sum', 'min', 'max'].some((name) => name === call.name),
  )
  return losesImpliedOrder(sides) || (collectsInAnyOrder && sides.areWordedDifferently('innerOrders'))
}

/**
 * The nodes of this kind that the roots evaluate, each with the conditions of the nearest CASE that decide whether it is
 * evaluated.
 */
function guardedNodes(side: Computations, roots: readonly Expression[], test: (node: Expression) => boolean): string[] {
  const found: string[] = []
  const seen = new Map<Expression, Set<string>>()
  const visit = (node: Expression, guard: string): void => {
    const guards = seen.get(node) ?? new Set()
    if (guards.has(guard)) return
    seen.set(node, guards.add(guard))
    if (test(node)) found.push(`${side.keyOf(node)} if ${guard}`)
    if (node.kind !== 'case') {
      for (const part of side.definitionOf(node).parts) visit(part, guard)
      return
    }
    // An error is itself a branch of a CASE, so there it is the CASE around that one which guards it.
    const isError = [...node.branches.map(({ then }) => then), node.otherwise].some(({ kind }) => kind === 'fail')
    let own = isError ? guard : ''
    for (const [index, { when, then }] of node.branches.entries()) {
      visit(when, index === 0 ? guard : own)
      own += ` ${side.keyOf(when)}`
      visit(then, own)
    }
    visit(node.otherwise, `${own} else`)
  }
  for (const root of roots) visit(root, '')
  return found
}

function conditionsOf({ relations }: Computations): Expression[] {
  return relations.flatMap((relation) => ('condition' in relation ? [relation.condition] : []))
}

/** Whether a condition of `after` may evaluate such a node on rows where `before` does not. */
function exposes(sides: ComparedSides, test: (node: Expression) => boolean): boolean {
  const inConditions = (side: Computations): string[] => guardedNodes(side, conditionsOf(side), test)
  return sides.adds(inConditions) || (sides.areWordedDifferently('fences') && inConditions(sides.after).length > 0)
}

export function functionErrors(sides: ComparedSides): boolean {
  const isUnmodelled = (node: Expression): boolean => node.kind === 'opaque' && !node.generic
  const anywhere = (side: Computations): number[] =>
    [...side.expressions].filter(isUnmodelled).map((node) => side.keyOf(node))
  return sides.engine.functionsRaise && (sides.adds(anywhere) || exposes(sides, isUnmodelled))
}

export function evaluationOrder(sides: ComparedSides): boolean {
  const parses = (node: Expression): boolean =>
    node.kind === 'cast' &&
    ['text', 'json', 'other'].includes(node.operand.type.kind) &&
    !['text', 'json'].includes(node.type.kind)
  return exposes(sides, (node) => node.kind === 'fail' || parses(node))
}

/** The new values of the columns of unique keys that an UPDATE computes from stored values. */
function movedKeys(side: Computations): number[] {
  return side.statement.writes
    .filter(({ action }) => action === 'update')
    .flatMap(({ table, contents }) =>
      table.columns.flatMap(({ id }, position) => {
        if (!table.uniqueKeys.some(({ keys }) => keys.some((key) => freeColumns(key).has(id)))) return []
        const value = reference(at(columnsOf(contents), position))
        const stored = side.relations.flatMap((relation) =>
          relation.kind === 'scan' && relation.table === table ? [reference(at(relation.columns, position))] : [],
        )
        return stored.some((column) => side.keyOf(column) === side.keyOf(value)) ? [] : [side.keyOf(value)]
      }),
    )
}

export function halfwayConstraint(sides: ComparedSides): boolean {
  return (
    movedKeys(sides.after).length > 0 &&
    (sides.adds(movedKeys) || sides.areWordedDifferently('outerOrders') || sides.areWordedDifferently('innerOrders'))
  )
}

export function generatedKeys(sides: ComparedSides): boolean {
  const writes = [sides.before, sides.after].flatMap(({ statement }) => statement.writes)
  return writes.some(({ freshColumns }) => freshColumns.length > 0) && sides.areWordedDifferently('conflictClauses')
}

export function concurrency(sides: ComparedSides): boolean {
  return sides.areWordedDifferently('locks')
}
