// Runs the normal form on one database, by its definition and nothing cleverer.
import { at } from '../../../src/core/algebra/lists.js'
import * as numeric from '../../../src/core/algebra/numeric.js'
import type { Expression } from '../../../src/core/algebra/operators.js'
import type { SqlValue } from '../../../src/core/algebra/type.js'
import { conjunctsOf } from '../../../src/core/algebra/build.js'
import { encodeExpression } from '../../../src/engine/encode/values/expression.js'
import { type EncodedCell, constantCell, Encoder, NO_TABLES, valueOfCell } from '../../../src/engine/encode/index.js'
import type { BagPart } from '../../../src/engine/prove/form/bag.js'
import { definitionOf } from '../../../src/engine/prove/form/nested.js'
import { variablesOf, type UnknownCall } from '../../../src/engine/prove/form/scalar.js'
import { asMembership, isField } from '../../../src/engine/prove/form/tables.js'
import { isTie } from '../../../src/engine/prove/form/ties.js'
import { asNumber, compareValues } from '../../../src/engine/smt/index.js'

type Datum = SqlValue | null
export type Tables = ReadonlyMap<string, readonly (readonly Datum[])[]>

interface World {
  readonly tables: Tables
  /** The values of nested terms and ranks, by name and arguments. */
  readonly known: Map<string, Datum>
}

class Evaluator extends Encoder {
  constructor(
    private readonly world: World,
    private readonly values: ReadonlyMap<number, Datum>,
  ) {
    super(NO_TABLES)
  }

  override expression(scalar: Expression): EncodedCell {
    if (scalar.kind === 'column') return constantCell(this.values.get(scalar.column.id) ?? null, scalar.type)
    return scalar.kind === 'opaque'
      ? constantCell(this.unknown(scalar), scalar.type)
      : encodeExpression(this, scalar, undefined)
  }

  datumOf(scalar: Expression): Datum {
    const value = valueOfCell(this.expression(scalar))
    if (value === undefined) throw new Error(`a ${scalar.kind} has no value`)
    return value
  }

  private unknown(term: UnknownCall): Datum {
    const { tables, known } = this.world
    const args = term.operands.map((operand) => this.datumOf(operand))
    const membership = asMembership(term)
    if (membership) return Number(args[0]) < (tables.get(membership.table.name)?.length ?? 0)
    if (isField(term)) {
      const [, table = '', position] = term.name.split(' ')
      const stored = tables.get(table)?.[Number(args[0])]
      return stored ? (stored[Number(position)] ?? null) : 7
    }
    const key = JSON.stringify([term.name, args])
    if (!known.has(key)) known.set(key, isTie(term) ? known.size : this.nested(term, args))
    return known.get(key) ?? null
  }

  private nested(term: UnknownCall, args: readonly Datum[]): Datum {
    const definition = definitionOf(term)
    if (!definition) throw new Error(`${term.name} has no meaning`)
    const { reducer, parameters, part } = definition
    const outer = new Map(parameters.map(({ id }, index) => [id, args[index] ?? null]))
    const rows = rowsOf(part, this.world, outer, reducer === 'total')
    if (reducer === 'exists') return rows.length > 0
    const values = rows.map(([value]) => value ?? null)
    if (reducer === 'total') return values.map((value) => asNumber(value ?? undefined)).reduce(numeric.add, 0)
    const sorted = values.filter((value) => value !== null).sort(compareValues)
    return (reducer === 'max' ? sorted.at(-1) : sorted[0]) ?? null
  }
}

function rowsOf(part: BagPart, world: World, outer: ReadonlyMap<number, Datum>, byIdentity: boolean): Datum[][] {
  const found = new Map<string, Datum[]>()
  for (const { rows, condition, identity, outputs } of part) {
    const visit = (values: ReadonlyMap<number, Datum>, depth: number, waiting: readonly Expression[]): void => {
      const evaluator = new Evaluator(world, values)
      const ready = waiting.filter((conjunct) => rows.slice(depth).every(({ id }) => !variablesOf(conjunct).has(id)))
      if (!ready.every((conjunct) => evaluator.datumOf(conjunct) === true)) return
      if (depth < rows.length) {
        const { id, table } = at(rows, depth)
        const rest = waiting.filter((conjunct) => !ready.includes(conjunct))
        // One past the end is a row that the table does not hold.
        for (let row = 0; row <= (world.tables.get(table.name)?.length ?? 0); row++)
          visit(new Map(values).set(id, row), depth + 1, rest)
        return
      }
      const row = outputs.map((output) => evaluator.datumOf(output))
      const key = JSON.stringify(byIdentity ? identity.map((value) => evaluator.datumOf(value)) : row)
      if (JSON.stringify(found.get(key) ?? row) !== JSON.stringify(row))
        throw new Error('the identity does not determine the outputs')
      found.set(key, row)
    }
    visit(outer, 0, conjunctsOf(condition))
  }
  return [...found.values()]
}

export function evaluateBag(bag: readonly BagPart[], tables: Tables): Datum[][] {
  const world: World = { tables, known: new Map() }
  return bag.flatMap((part) => rowsOf(part, world, new Map(), true))
}
