// The generic types of TypeScript's library , by name.
import { arrayOf, fieldOf, mapFields, optional, plain, required, type Shape, unionOf, UNRESOLVED } from './shape.js'

/** Gives a type argument, resolving it only then. */
export type TypeArguments = (index: number) => Shape | undefined

export function globalType(name: string, argument: TypeArguments): Shape {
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
