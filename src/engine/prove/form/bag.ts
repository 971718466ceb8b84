// The normal form of a relation. docs/proofs.md explains it.
import { at, zip } from '../../../core/algebra/lists.js'
import type { Expression, Table } from '../../../core/algebra/operators.js'
import { BIGINT, type SqlType } from '../../../core/algebra/type.js'
import { and, constant, FALSE, freshVariable, same, substituter } from './scalar.js'

/**
 * A variable that stands for a row of `table`. It may also be a row that the table does not hold, so a block's
 * condition has to state membership.
 */
export interface RowVariable {
  readonly id: number
  readonly value: Expression
  readonly table: Table
}

/**
 * One SELECT-FROM-WHERE in normal form. It yields the tuple `(identity, outputs)` for each value of `rows` that meets
 * `condition`, which is never NULL.
 */
export interface Block {
  readonly rows: readonly RowVariable[]
  readonly condition: Expression
  readonly identity: readonly Expression[]
  readonly outputs: readonly Expression[]
}

/**
 * A UNION of blocks: one result row for each distinct identity that any of them yields. The identity determines the
 * outputs.
 */
export type BagPart = readonly Block[]

/** A UNION ALL of parts. */
export type NormalBag = readonly BagPart[]

/** Thrown when the prover gives up, which only ever costs a proof. */
export class Unprovable extends Error {}

/** The type of row variables. Compare with `===`: no SQL value has this type object. */
export const ROW_TYPE: SqlType = { kind: 'integer', bits: 0 }

export function freshRow(table: Table): RowVariable {
  return { ...freshVariable(ROW_TYPE), table }
}

export function scalarsOf({ condition, identity, outputs }: Block): Expression[] {
  return [condition, ...identity, ...outputs]
}

export function mapScalars(block: Block, map: (scalar: Expression) => Expression): Block {
  const { rows, condition, identity, outputs } = block
  return { rows, condition: map(condition), identity: identity.map(map), outputs: outputs.map(map) }
}

/** The same block over new variables, so that it can stand next to the original. */
export function copy(block: Block): Block {
  const rows = block.rows.map(({ table }) => freshRow(table))
  const renaming = new Map(zip(block.rows, rows).map(([old, { value }]) => [old.id, value]))
  return { ...mapScalars(block, substituter(renaming)), rows }
}

export function restrict(block: Block, ...conditions: readonly Expression[]): Block {
  return { ...block, condition: and(block.condition, ...conditions) }
}

/** Every pair of a row of one with a row of the other. They must not share variables. */
export function product(left: Block, right: Block): Block {
  return {
    rows: [...left.rows, ...right.rows],
    condition: and(left.condition, right.condition),
    identity: [...left.identity, ...right.identity],
    outputs: [...left.outputs, ...right.outputs],
  }
}

/** Drops the blocks and parts that are plainly empty. */
export function tidy(bag: NormalBag): NormalBag {
  return bag.map((part) => part.filter(({ condition }) => condition !== FALSE)).filter((part) => part.length > 0)
}

export function mapBlocks(bag: NormalBag, map: (block: Block) => Block): NormalBag {
  return tidy(bag.map((part) => part.map(map)))
}

export function distinct(bag: NormalBag): NormalBag {
  const [block, ...others] = bag.flat()
  if (others.length === 0 && block?.identity.every((value) => block.outputs.includes(value))) return bag
  return tidy([bag.flat().map((block) => ({ ...block, identity: block.outputs }))])
}

/**
 * Merges the parts into one without losing duplicates. Each identity is tagged with its part's number, and padded with
 * NULLs to a common width.
 */
export function asPart(bag: NormalBag): BagPart {
  if (bag.length <= 1) return bag[0] ?? []
  const blanks = bag.map((part) => at(part, 0).identity.map(({ type }) => constant(null, type)))
  return bag.flatMap((part, index) =>
    part.map((block) => ({
      ...block,
      identity: [
        constant(index, BIGINT),
        ...blanks.flatMap((blank, other) => (other === index ? block.identity : blank)),
      ],
    })),
  )
}

export function allSame(left: readonly Expression[], right: readonly Expression[]): Expression {
  return and(...zip(left, right).map(([a, b]) => same(a, b)))
}
