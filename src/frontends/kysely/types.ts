// What Kysely's types say about a value.
import type { ts } from 'ts-morph'
import type { TypeArguments } from '../../host/types/library-types.js'
import {
  fieldOf,
  literal,
  mapFields,
  NEVER,
  optional,
  plain,
  type Shape,
  unionOf,
  UNRESOLVED,
} from '../../host/types/shape.js'
import { libraryExport } from '../../host/values/symbols.js'
import { withCall } from './chains.js'

export const EXPRESSION_BUILDER: Shape = {
  ...plain('builder'),
  instance: () => withCall(libraryExport('kysely', 'expressionBuilder'), undefined),
}

export function kyselyType(name: string, argument: TypeArguments): Shape {
  const first = (): Shape => argument(0) ?? UNRESOLVED
  switch (name) {
    case 'Kysely':
    case 'Transaction':
    case 'ControlledTransaction':
    case 'QueryCreator':
    case 'ReadonlyKysely':
      return plain('db')
    case 'ExpressionBuilder':
      return { ...EXPRESSION_BUILDER, tables: argument(1)?.oneOf?.map(String) }
    case 'Generated':
      return column(first(), optional(first()), first())
    case 'GeneratedAlways':
      return column(first(), NEVER, NEVER)
    case 'ColumnType':
      return column(first(), argument(1) ?? first(), argument(2) ?? first())
    case 'JSONColumnType':
      return column(first(), argument(1) ?? plain('string'), argument(2) ?? plain('string'))
    case 'Selectable':
      return mapFields(first(), (field) => ({ ...field, column: undefined }))
    case 'Insertable':
      return mapFields(first(), (field) => written(field.column?.insert ?? field, false))
    case 'Updateable':
      return mapFields(first(), (field) => written(field.column?.update ?? field, true))
    case 'InsertObject':
    case 'UpdateObject': {
      const [table, other] = (argument(2) ?? argument(1))?.oneOf ?? []
      if (table === undefined || other !== undefined) return UNRESOLVED
      return kyselyType(name === 'InsertObject' ? 'Insertable' : 'Updateable', () => fieldOf(first(), String(table)))
    }
    case 'Simplify':
      return first()
    case 'SqlBool':
      return plain('boolean')
    case 'OrderByDirection':
      return unionOf([literal('asc'), literal('desc')])
    default:
      return /Builder$|Expression(?:Wrapper|Factory|OrFactory)?$|^Compil/.test(name) ? plain('builder') : UNRESOLVED
  }
}

function column(select: Shape, insert: Shape, update: Shape): Shape {
  return { ...select, column: { insert: insert.column?.insert ?? insert, update: update.column?.update ?? update } }
}

function written(shape: Shape, isOptional: boolean): Shape | undefined {
  if (shape.type === 'never' && !shape.mayBeNull) return undefined
  return { ...shape, column: undefined, mayBeUndefined: isOptional || shape.mayBeNull || shape.mayBeUndefined }
}

/** Code generators define `Generated<T>` as `T extends ColumnType<...> ? ... : ColumnType<T, T | undefined, T>`. */
export function generatedColumn(
  node: ts.ConditionalTypeNode,
  shapeOf: (node: ts.TypeNode) => Shape,
): Shape | undefined {
  if (!node.extendsType.getText().startsWith('ColumnType')) return undefined
  const checked = shapeOf(node.checkType)
  if (!checked.column) return shapeOf(node.falseType)
  return { ...checked, column: { ...checked.column, insert: optional(checked.column.insert) } }
}
