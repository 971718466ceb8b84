// The generic types of TypeScript's library and of Kysely, by name.
import {
  arrayOf,
  fieldOf,
  literal,
  mapFields,
  NEVER,
  optional,
  plain,
  required,
  type Shape,
  unionOf,
  UNRESOLVED,
} from './shape.js'

/** Gives a type argument, resolving it only then. */
type Argument = (index: number) => Shape | undefined

export function globalType(name: string, argument: Argument): Shape {
  const first = (): Shape => argument(0) ?? UNRESOLVED
  switch (name) {
    case 'Date':
      return plain('date')
    case 'Array':
    case 'ReadonlyArray':
      return arrayOf(first)
    case 'Promise':
    case 'PromiseLike':
    case 'Awaited':
    case 'Readonly':
    case 'NoInfer':
      return first()
    case 'NonNullable':
      return required(first())
    case 'Partial':
      return mapFields(first(), optional)
    case 'Required':
      return mapFields(first(), (field) => ({ ...field, mayBeUndefined: false }))
    case 'Pick':
    case 'Omit':
      return pick(first(), argument(1)?.oneOf, name === 'Pick')
    case 'Exclude':
    case 'Extract':
      return extract(first(), argument(1) ?? UNRESOLVED, name === 'Extract')
    case 'Record':
      return record(first().oneOf, () => argument(1) ?? UNRESOLVED)
    case 'ReturnType':
      return first().returns?.() ?? UNRESOLVED
    case 'Parameters':
      return first().parameters ? tupleOf(first().parameters?.() ?? []) : UNRESOLVED
    case 'Buffer':
    case 'Uint8Array':
    case 'Map':
    case 'Set':
      return plain('object')
    default:
      return UNRESOLVED
  }
}

export function kyselyType(name: string, argument: Argument): Shape {
  const first = (): Shape => argument(0) ?? UNRESOLVED
  switch (name) {
    case 'Kysely':
    case 'Transaction':
    case 'ControlledTransaction':
    case 'QueryCreator':
    case 'ReadonlyKysely':
      return plain('db')
    case 'ExpressionBuilder':
      return { ...plain('expressionBuilder'), tables: argument(1)?.oneOf?.map(String) }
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

export function tupleOf(elements: readonly Shape[]): Shape {
  return { ...arrayOf(() => unionOf(elements)), tuple: elements }
}

export function record(keys: Shape['oneOf'], value: (name: string) => Shape): Shape {
  const names = keys?.map(String)
  return {
    ...plain('object'),
    field: (name) => (names ? (names.includes(name) ? value(name) : undefined) : { ...value(name), guess: true }),
    keys: () => names,
  }
}

function column(select: Shape, insert: Shape, update: Shape): Shape {
  return { ...select, column: { insert: insert.column?.insert ?? insert, update: update.column?.update ?? update } }
}

function written(shape: Shape, isOptional: boolean): Shape | undefined {
  if (shape.type === 'never' && !shape.mayBeNull) return undefined
  return { ...shape, column: undefined, mayBeUndefined: isOptional || shape.mayBeNull || shape.mayBeUndefined }
}

function pick(shape: Shape, names: Shape['oneOf'], keeps: boolean): Shape {
  if (!names) return { ...shape, keys: undefined }
  if (keeps) return record(names, (name) => fieldOf(shape, name))
  return mapFields(shape, (field, name) => (names.includes(name) ? undefined : field))
}

function extract(shape: Shape, filter: Shape, keeps: boolean): Shape {
  if (filter.guess) return { ...shape, guess: true }
  const isMatched = (value: string | number): boolean => filter.oneOf?.includes(value) ?? filter.type === typeof value
  return {
    ...shape,
    mayBeNull: shape.mayBeNull && filter.mayBeNull === keeps,
    mayBeUndefined: shape.mayBeUndefined && filter.mayBeUndefined === keeps,
    oneOf: shape.oneOf?.filter((value) => isMatched(value) === keeps),
  }
}
