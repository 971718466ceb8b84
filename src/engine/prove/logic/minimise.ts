// Takes out of a block what the rest of it implies, which keeps later questions small.
import { zip } from '../../../core/algebra/lists.js'
import { conjunctsOf } from '../../../core/algebra/build.js'
import { allSame, mapScalars, type Block, type RowVariable } from '../form/bag.js'
import { definitionOf } from '../form/nested.js'
import { and, identical, not, substituter } from '../form/scalar.js'
import type { UnsatCheck } from './dependence.js'

function withoutImpliedTests(refutes: UnsatCheck, block: Block): Block {
  let conjuncts = conjunctsOf(block.condition)
  for (const test of conjuncts.filter((conjunct) => definitionOf(conjunct))) {
    const others = conjuncts.filter((conjunct) => conjunct !== test)
    if (refutes([...others, not(test)])) conjuncts = others
  }
  return { ...block, condition: and(...conjuncts) }
}

/** The block with `other` in the place of `row`, if that yields every tuple that it did. It can yield no new one. */
function folded(refutes: UnsatCheck, block: Block, row: RowVariable, other: RowVariable): Block | undefined {
  const smaller = mapScalars(block, substituter(new Map([[row.id, other.value]])))
  const outputs = zip(block.outputs, smaller.outputs).map(([a, b]) => identical(a, b))
  const isKept = and(smaller.condition, allSame(block.identity, smaller.identity), ...outputs)
  return refutes([block.condition, not(isKept)])
    ? { ...smaller, rows: block.rows.filter((kept) => kept !== row) }
    : undefined
}

export function minimise(refutes: UnsatCheck, block: Block): Block {
  let least = withoutImpliedTests(refutes, block)
  for (const row of block.rows) {
    for (const other of least.rows) {
      const smaller = other !== row && other.table === row.table ? folded(refutes, least, row, other) : undefined
      if (!smaller) continue
      least = smaller
      break
    }
  }
  return least
}
