// The type of an expression, where its syntax alone gives it: `typeof COLUMNS`, an enum, a zod schema.
import { ts } from 'ts-morph'
import { nameOf, unwrap } from '../project/syntax.js'
import { globalType, record, tupleOf } from './library-types.js'
import {
  arrayOf,
  fieldOf,
  intersectionOf,
  literal,
  mapFields,
  optional,
  plain,
  type Shape,
  unionOf,
  UNRESOLVED,
} from './shape.js'

type ShapeOf = (node: ts.Expression) => Shape

/** Literals keep their value as their type only if `exact`, as under `as const`. */
export function literalShape(node: ts.Expression, exact: boolean, shapeOf: ShapeOf): Shape | undefined {
  if (ts.isStringLiteralLike(node)) return exact ? literal(node.text) : plain('string')
  if (ts.isNumericLiteral(node)) return exact ? literal(Number(node.text)) : plain('number')
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken) {
    return exact && ts.isNumericLiteral(node.operand) ? literal(-Number(node.operand.text)) : plain('number')
  }
  if (ts.isTemplateExpression(node)) return plain('string')
  if (ts.isBigIntLiteral(node)) return plain('bigint')
  if (node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword) return plain('boolean')
  if (ts.isArrayLiteralExpression(node)) {
    const elements = (): Shape[] =>
      node.elements.map((it) =>
        ts.isSpreadElement(it) ? (shapeOf(it.expression).element?.() ?? UNRESOLVED) : shapeOf(it),
      )
    if (exact && !node.elements.some(ts.isSpreadElement)) return tupleOf(elements())
    return arrayOf(() => (node.elements.length > 0 ? unionOf(elements()) : UNRESOLVED))
  }
  if (!ts.isObjectLiteralExpression(node)) return undefined
  const parts = node.properties.map((property): Shape => {
    if (ts.isSpreadAssignment(property)) return shapeOf(property.expression)
    const name = nameOf(property)
    const value = ts.isShorthandPropertyAssignment(property)
      ? property.name
      : ts.isPropertyAssignment(property) && property.initializer
    return name === undefined ? UNRESOLVED : record([name], () => (value ? shapeOf(value) : UNRESOLVED))
  })
  return node.properties.length > 0 ? intersectionOf(parts.reverse()) : plain('object')
}

/** The members of an enum, each with its value unless that is computed. */
export function enumMembers(node: ts.EnumDeclaration): Map<string, Shape> {
  const members = new Map<string, Shape>()
  let next: number | undefined = 0
  for (const member of node.members) {
    const written = member.initializer && (literalShape(unwrap(member.initializer), true, () => UNRESOLVED) ?? null)
    const counted: Shape = next === undefined ? plain('number') : literal(next)
    const shape: Shape = written === undefined ? counted : (written ?? plain('unknown'))
    const value = shape.oneOf?.[0]
    next = typeof value === 'number' ? value + 1 : undefined
    members.set(nameOf(member) ?? '', shape)
  }
  return members
}

const ZOD_TYPES: Readonly<Record<string, Shape['type']>> = {
  string: 'string',
  uuid: 'string',
  email: 'string',
  url: 'string',
  number: 'number',
  int: 'number',
  bigint: 'bigint',
  boolean: 'boolean',
  date: 'date',
}
const ZOD_CHECK =
  /^(?:min|max|length|gte?|lte?|int|positive|nonnegative|nonempty|email|url|uuid|regex|datetime|trim|describe|meta|refine|superRefine|check|strict|readonly|brand)$/

/** The output type of `z.method(...)`. `argument` gives a nested schema's output, or a literal's own type. */
export function zodConstructor(method: string, argument: (index: number) => Shape): Shape {
  if (Object.hasOwn(ZOD_TYPES, method)) return plain(ZOD_TYPES[method] ?? 'unknown')
  switch (method) {
    case 'object':
    case 'strictObject':
    case 'literal':
      return argument(0)
    case 'array':
      return arrayOf(() => argument(0))
    case 'enum':
    case 'nativeEnum':
    case 'union':
      return membersOf(argument(0))
    case 'discriminatedUnion':
      return membersOf(argument(1))
    default:
      return ZOD_CHECK.test(method) ? UNRESOLVED : zodMethod(method, argument(0), () => UNRESOLVED)
  }
}

/** The output type of `schema.method(...)`. */
export function zodMethod(method: string, schema: Shape, argument: (index: number) => Shape): Shape {
  const keysOfMask = (): Shape => unionOf(argument(0).keys?.()?.map(literal) ?? [UNRESOLVED])
  switch (method) {
    case 'optional':
      return optional(schema)
    case 'nullable':
      return { ...schema, mayBeNull: true }
    case 'nullish':
      return { ...optional(schema), mayBeNull: true }
    case 'default':
      return { ...schema, mayBeUndefined: false }
    case 'array':
      return arrayOf(() => schema)
    case 'partial':
      return mapFields(schema, optional)
    case 'extend':
    case 'merge':
      return intersectionOf([argument(0), schema])
    case 'pick':
    case 'omit':
      return globalType(method === 'pick' ? 'Pick' : 'Omit', (index) => (index === 0 ? schema : keysOfMask()))
    default:
      return ZOD_CHECK.test(method) ? schema : UNRESOLVED
  }
}

function membersOf(list: Shape): Shape {
  return list.element?.() ?? unionOf(list.keys?.()?.map((key) => fieldOf(list, key)) ?? [UNRESOLVED])
}
