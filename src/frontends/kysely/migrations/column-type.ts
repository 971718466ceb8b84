// What a TypeScript type says about a column.
import { ts } from 'ts-morph'
import type { Dialect } from '../../../core/dialect.js'
import { GENERATED_SQL } from '../../../sql/dialects/flags/generated-sql.js'

type ColumnKind = 'text' | 'integer' | 'bigint' | 'number' | 'boolean' | 'timestamp' | 'bytes' | 'json' | 'unknown'

export interface DeclaredColumnType {
  readonly kind: ColumnKind
  readonly array: boolean
  readonly nullable: boolean
  /** The database supplies a value when an INSERT does not. */
  readonly hasDefault: boolean
  /** All its values, for a union of literals or an enum. */
  readonly oneOf?: readonly (string | number)[]
}

const SQL_TYPES: Record<ColumnKind, Record<Dialect, string>> = {
  text: { postgres: 'text', mysql: 'varchar(255)', sqlite: 'text' },
  unknown: { postgres: 'text', mysql: 'varchar(255)', sqlite: 'text' },
  integer: { postgres: 'integer', mysql: 'integer', sqlite: 'integer' },
  bigint: { postgres: 'bigint', mysql: 'bigint', sqlite: 'integer' },
  number: { postgres: 'numeric', mysql: 'decimal(20, 6)', sqlite: 'numeric' },
  boolean: { postgres: 'boolean', mysql: 'boolean', sqlite: 'integer' },
  timestamp: { postgres: 'timestamptz', mysql: 'datetime(3)', sqlite: 'text' },
  bytes: { postgres: 'bytea', mysql: 'blob', sqlite: 'blob' },
  json: { postgres: 'jsonb', mysql: 'json', sqlite: 'text' },
}
const IDENTIFIER = /(?:^id|_id|[a-z]I[dD])$/
const ABSENT = ts.TypeFlags.Null | ts.TypeFlags.Undefined
const UNKNOWN = ts.TypeFlags.Any | ts.TypeFlags.Unknown

export function sqlTypeOf({ kind, array }: DeclaredColumnType, dialect: Dialect): string {
  if (!array) return SQL_TYPES[kind][dialect]
  return GENERATED_SQL[dialect].hasArrayTypes ? `${SQL_TYPES[kind][dialect]}[]` : SQL_TYPES.json[dialect]
}

export function readColumnType(column: ts.Symbol, checker: ts.TypeChecker): DeclaredColumnType {
  const declared = members(checker.getTypeOfSymbol(column))
  const selected = declared.flatMap((type) => unwrap(type, '__select__', checker))
  const inserted = declared.flatMap((type) => unwrap(type, '__insert__', checker))
  const present = selected.filter((type) => !(type.flags & ABSENT))
  const [only] = present
  const element = present.length === 1 && only && checker.isArrayType(only) ? only.getNumberIndexType() : undefined
  const json = declared.some((type) => type.getProperty('__json__'))
  const scalar = json ? 'json' : kindOf(element ? members(element) : present)
  const kind = refine(scalar, column.name, inserted)
  const literals = present.flatMap((type) => (type.isStringLiteral() || type.isNumberLiteral() ? [type.value] : []))
  const closed = literals.length === present.length && (scalar === 'text' || scalar === 'integer')
  return {
    kind,
    array: element !== undefined && kind !== 'json',
    nullable: selected.some((type) => type.flags & (ABSENT | UNKNOWN)),
    hasDefault: inserted.length === 0 || inserted.some((type) => type.flags & ts.TypeFlags.Undefined),
    oneOf: closed ? literals : undefined,
  }
}

function members(type: ts.Type): readonly ts.Type[] {
  if (type.flags & ts.TypeFlags.Never) return []
  return type.isUnion() ? type.types : [type]
}

/** One side of a `DeclaredColumnType`. `Generated<Timestamp>` nests two of them. */
function unwrap(type: ts.Type, side: string, checker: ts.TypeChecker, depth: number = 0): ts.Type[] {
  const inner = depth < 5 ? type.getProperty(side) : undefined
  if (!inner) return [type]
  return members(checker.getTypeOfSymbol(inner)).flatMap((each) => unwrap(each, side, checker, depth + 1))
}

function kindOf(types: readonly ts.Type[]): ColumnKind {
  const kinds = new Set(types.filter((type) => !(type.flags & ABSENT)).map(kindOfMember))
  if (kinds.size <= 1) return [...kinds][0] ?? 'unknown'
  // Drivers differ in what they make of these, so applications list each form.
  const mixed = (['json', 'timestamp', 'bigint', 'number', 'boolean'] as const).find((kind) => kinds.has(kind))
  return mixed ?? 'unknown'
}

function kindOfMember(type: ts.Type): ColumnKind {
  // A branded type is a primitive with a mark on it.
  const parts = type.isIntersection() ? type.types : [type]
  const is = (flags: ts.TypeFlags): boolean => parts.some((part) => part.flags & flags)
  if (is(ts.TypeFlags.Any)) return 'unknown'
  if (is(ts.TypeFlags.StringLike)) return 'text'
  if (type.isNumberLiteral() && Number.isInteger(type.value) && Math.abs(type.value) < 2 ** 31) return 'integer'
  if (is(ts.TypeFlags.NumberLike)) return 'number'
  if (is(ts.TypeFlags.BigIntLike)) return 'bigint'
  if (is(ts.TypeFlags.BooleanLike)) return 'boolean'
  if (type.getProperty('getTime')) return 'timestamp'
  return type.getProperty('byteLength') ? 'bytes' : 'json'
}

/** A `number` may have a fraction unless it is an id. Wide numbers are read as strings, but written as numbers too. */
function refine(kind: ColumnKind, name: string, inserted: readonly ts.Type[]): ColumnKind {
  const written = new Set(inserted.map(kindOfMember))
  if (kind === 'text' && written.has('bigint')) return 'bigint'
  if (kind === 'text' && written.has('number')) return 'number'
  if (kind === 'text' && written.has('timestamp')) return 'timestamp'
  return kind === 'number' && IDENTIFIER.test(name) ? 'integer' : kind
}
