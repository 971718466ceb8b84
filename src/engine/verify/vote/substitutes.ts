// The values outside the model that a rewrite is about. A pass may assume them away only if it does not single them out.
import type { Expression } from '../../../core/algebra/operators.js'
import { freeColumns, nodesBelow, operandsOf } from '../../../core/algebra/walk.js'
import { attachedCaveats } from '../../../core/caveats.js'
import type { LoweredPair } from '../../bind/index.js'
import type { Scenario, Substitute } from '../../search/index.js'
import type { Computations, StoredColumn } from '../assumes/computations.js'
import { ComparedSides } from '../assumes/sides.js'
import { showsFormOfOperand, takesDigitsForText, testsRequiredDate } from '../assumes/values.js'

interface Suspicion {
  /** The columns to try, if only one side has the node. */
  readonly columnsOf: (node: Expression, side: Computations, sides: ComparedSides) => readonly StoredColumn[]
  readonly spellings: readonly Substitute['spell'][]
}

const MAX_SUBSTITUTES = 6
const NEUTRAL: Readonly<Partial<Record<string, number>>> = { add: 0, subtract: 0, multiply: 1, quotient: 1 }

function storedOperands(node: Expression, side: Computations): StoredColumn[] {
  return operandsOf(node).flatMap((operand) => side.storedColumnOf(operand) ?? [])
}

/** Whether the node leaves an integer as it is, and so is there for values of other types, as `n + 0` is. */
function onlyConverts(node: Expression): boolean {
  if (node.kind === 'cast') return node.type.kind === 'integer'
  if (node.kind === 'opaque') return node.name.startsWith('typeof(')
  const last = node.kind === 'call' ? node.operands.at(-1) : undefined
  return node.kind === 'call' && last?.kind === 'constant' && last.value === NEUTRAL[node.name]
}

const SUSPICIONS: readonly Suspicion[] = [
  {
    columnsOf: (node, side, sides) =>
      showsFormOfOperand(node, sides)
        ? side.originsOf(node).filter(({ column: { type } }) => type.kind === 'decimal' && type.scale === undefined)
        : [],
    spellings: [(digits) => (digits.includes('.') ? `${digits}0` : `${digits}.00`)],
  },
  {
    columnsOf: (node, side, { engine }) =>
      engine.looseColumns && onlyConverts(node)
        ? storedOperands(node, side).filter(({ column }) => column.type.kind === 'integer')
        : [],
    spellings: [(digits) => `${digits}.5`, () => 'n/a'],
  },
  {
    columnsOf: (node, side) =>
      takesDigitsForText(node, side)
        ? storedOperands(node, side).filter(({ column }) => column.type.traits?.convertsDigits)
        : [],
    spellings: [() => '1.0'],
  },
  {
    columnsOf: (node, side) =>
      attachedCaveats(node).includes('overflow')
        ? storedOperands(node, side).filter(({ column }) => column.type.kind === 'integer')
        : [],
    spellings: [() => String(-(2n ** 63n))],
  },
  {
    columnsOf: (node, side, { engine }) =>
      engine.zeroDateIsNull && testsRequiredDate(node, side) ? storedOperands(node, side) : [],
    spellings: [() => '0000-00-00'],
  },
]

/** The engine checks neither the assumed keys nor the premise, and would work out a generated column by itself. */
function isFree({ table, column }: StoredColumn, { premise }: Scenario): boolean {
  const position = table.columns.indexOf(column)
  return (
    !table.standIn &&
    !column.generated &&
    !table.foreignKeys.some(({ columns }) => columns.includes(position)) &&
    !table.uniqueKeys.some(({ keys }) => keys.some((key) => freeColumns(key).has(column.id))) &&
    ![...nodesBelow({ expressions: [premise] }).relations].some((node) => node.kind === 'scan' && node.table === table)
  )
}

/**
 * They are for databases with one row a table. The model cannot say what `before` leaves open on such values, so there
 * are none if it could have several rows to choose from even then.
 */
export function substitutesFor(scenario: Scenario, { schema, source }: LoweredPair): Substitute[] {
  const sides = new ComparedSides(scenario, schema.dialect)
  const multipliesRows = sides.before.relations.some(
    (node) =>
      ['set', 'recursive', 'elements'].includes(node.kind) ||
      (node.kind === 'values' && node.rows.length > 1) ||
      (node.kind === 'join' && node.type === 'full') ||
      (node.kind === 'scan' && node.table.standIn),
  )
  if (multipliesRows || source.assumptions?.length) return []
  const both = [sides.before, sides.after]
  const substitutes = SUSPICIONS.flatMap(({ columnsOf, spellings }) => {
    const [before = [], after = []] = both.map((side) =>
      [...side.expressions].flatMap((node) =>
        columnsOf(node, side, sides).map((stored) => ({ stored, key: side.keyOf(node) })),
      ),
    )
    const shared = new Set(before.map(({ key }) => key).filter((key) => after.some((other) => other.key === key)))
    const columns = [...before, ...after].filter(({ key, stored }) => !shared.has(key) && isFree(stored, scenario))
    return [...new Map(columns.map(({ stored }) => [stored.column, stored])).values()].flatMap(({ table, column }) =>
      spellings.map((spell) => ({ table: table.name, column: column.name, spell })),
    )
  })
  return substitutes.slice(0, MAX_SUBSTITUTES)
}
