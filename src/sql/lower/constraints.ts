// A table of the schema, with its constraints as expressions.
import { freshColumn, reference } from '../../core/algebra/build.js'
import { at } from '../../core/algebra/lists.js'
import type { Expression, ForeignKey, Table, TableColumn, UniqueKey } from '../../core/algebra/operators.js'
import type { SqlType } from '../../core/algebra/type.js'
import { NOW } from '../../core/algebra/statement.js'
import { nodesBelow } from '../../core/algebra/walk.js'
import { Problem, unsupported } from '../../core/problem.js'
import type { ForeignKeyDefinition, TableDefinition, UniqueDefinition } from '../catalog.js'
import { parseExpression } from '../syntax/parse/index.js'
import { settle, type Operand } from '../values/operand.js'
import { traitsOf, withTraits } from '../values/traits.js'
import { fieldsOf } from './query/relations.js'
import { innerScope, rootScope, sameName, type LowerContext } from './scope.js'

function positionIn(definition: TableDefinition | undefined, name: string, context: LowerContext): number {
  const position = definition?.columns.findIndex((column) => sameName(context, column.name, name)) ?? -1
  if (position < 0) throw unsupported(`a constraint on the unknown column ${name}`)
  return position
}

export function buildTable(key: string, definition: TableDefinition, context: LowerContext): Table {
  const { rules, schema } = context
  const columns = definition.columns.map(
    ({ name, type, nullable, autoIncrement }): { -readonly [Key in keyof TableColumn]: TableColumn[Key] } => ({
      ...freshColumn(name, withTraits(type, { ...traitsOf(type), stored: true })),
      nullable,
      autoIncrement,
    }),
  )
  const fields = fieldsOf(columns)
  let approximate = definition.hasUnlistedConstraints

  const lower = (text: string, convert: (operand: Operand) => Expression): Expression => {
    const { parsed, expr } = parseExpression(text, schema.dialect)
    const scope = innerScope(rootScope({ ...context, parsed }), {
      sources: [{ name: definition.name, fields }],
      fields,
    })
    const value = convert(context.expression(expr, scope))
    // It held when the row was written, which says nothing about now.
    const parts = [...nodesBelow({ expressions: [value] }).expressions]
    if (parts.some((part) => part.kind === 'parameter' && part.name === NOW))
      throw unsupported('a constraint that reads the clock')
    return value
  }
  /** A constraint that cannot be lowered is left out, which allows more databases than there are. */
  const each = <Given, Result>(list: readonly Given[], build: (given: Given) => Result): Result[] =>
    list.flatMap((given) => {
      try {
        return [build(given)]
      } catch (error) {
        if (!(error instanceof Problem)) throw error
        approximate = true
        return []
      }
    })

  const uniqueKey = ({ keys, where, nullsDistinct }: UniqueDefinition): UniqueKey => ({
    keys: keys.map((part) =>
      'column' in part
        ? reference(at(columns, positionIn(definition, part.column, context)))
        : lower(part.expression, settle),
    ),
    where: where === undefined ? undefined : lower(where, rules.condition),
    nullsDistinct,
  })
  const foreignKey = ({
    parent,
    matchFull,
    restrictsDelete,
    onDelete,
    ...names
  }: ForeignKeyDefinition): ForeignKey => ({
    columns: names.columns.map((name) => positionIn(definition, name, context)),
    parentColumns: names.parentColumns.map((name) => positionIn(schema.tables.get(parent), name, context)),
    parent: () => context.table(parent),
    matchFull,
    restrictsDelete,
    onDelete,
  })
  const constraints = (validated: boolean): Table['unvalidated'] => ({
    checks: each(
      definition.checks.filter((check) => check.validated === validated),
      ({ condition }) => lower(condition, rules.condition),
    ),
    foreignKeys: each(
      definition.foreignKeys.filter((key) => key.validated === validated),
      foreignKey,
    ),
  })

  definition.columns.forEach(({ generated }, position) => {
    const column = at(columns, position)
    const type: SqlType = column.type
    if (generated !== undefined)
      [column.generated] = each([generated], (text) => lower(text, (value) => rules.assign(value, type)))
  })
  const uniqueKeys = each(
    definition.uniques.toSorted((a, b) => Number(b.primary) - Number(a.primary)),
    uniqueKey,
  )
  const [validated, unvalidated] = [constraints(true), constraints(false)]
  return { name: key, columns, uniqueKeys, ...validated, unvalidated, approximate }
}
