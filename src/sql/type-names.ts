import { BIGINT, BOOLEAN, DATE, DECIMAL, DOUBLE, INTEGER, INTERVAL } from '../core/algebra/type.js'
import type { Collation, SqlType } from '../core/algebra/type.js'
import type { Server } from '../core/connection.js'
import type { Dialect } from '../core/dialect.js'
import { catalogKey, type Schema } from './catalog.js'
import { DEFAULT_SERVER, SERVER_FLAGS } from './dialects/flags/servers.js'
import { collationNamed, fullCollationName } from './dialects/mysql/collation-names.js'
import { withTraits } from './values/traits.js'

/** A type name without its modifiers: `timestamp(3) with time zone` is `timestamp with time zone` and `[3]`. */
interface Spelling {
  readonly name: string
  readonly sizes: readonly number[]
}

/**
 * The type that a column declaration or a cast names. One that is not modelled comes back as `other`.
 * @example resolveTypeName('varchar(20)', 'mysql', schema.types, 'utf8mb4_bin')
 */
export function resolveTypeName(
  declared: string,
  dialect: Dialect,
  types: Schema['types'],
  collation?: string,
  server: Server = DEFAULT_SERVER,
): SqlType {
  const collationName = collation?.replace(/^.*\./, '').replace(/["'`]/g, '').toLowerCase()
  return TYPE_READERS[dialect](declared.trim(), collationName, types, server)
}

type TypeReader = (declared: string, collation: string | undefined, types: Schema['types'], server: Server) => SqlType

const TYPE_READERS: Readonly<Record<Dialect, TypeReader>> = {
  postgres: postgresType,
  mysql: (declared, collation, _, server) => mysqlType(declared, collation, server),
  sqlite: (declared, collation) => sqliteType(declared.toLowerCase(), collation),
}

function spell(declared: string): Spelling {
  const sizes = /\(([^)]*)\)/.exec(declared)?.[1]?.replace(/\s/g, '').split(',').map(Number) ?? []
  const name = declared.replace(/\([^)]*\)/, ' ').replace(/\s+/g, ' ')
  return { name: name.trim().toLowerCase(), sizes }
}

function text(collation: Collation, maxLength?: number, padded: boolean = false): SqlType {
  return { kind: 'text', collation, ...(maxLength === undefined ? {} : { maxLength }), ...(padded ? { padded } : {}) }
}

function postgresType(declared: string, collation: string | undefined, types: Schema['types']): SqlType {
  const element = /^(.*?)(?:\s*\[\s*\d*\s*\]|\s+array\b)+$/is.exec(declared)?.[1]
  if (element !== undefined) return { kind: 'array', element: postgresType(element, collation, types) }

  // In quotes it is a type of one byte.
  if (/^(pg_catalog\.)?"char"$/.test(declared)) return { kind: 'other', name: '"char"' }

  const parts = (declared.match(/"(?:[^"]|"")*"|[^."]+/g) ?? [])
    .map((part) => (part.startsWith('"') ? part.slice(1, -1).replaceAll('""', '"') : part.trim().toLowerCase()))
    .filter((part) => part !== '')
  const [name = '', namespace] = parts.reverse()
  const plain = postgresBuiltIn(spell(name), collation)
  const ownLocale = plain?.kind === 'text' && plain.collation === 'locale' && (collation ?? 'default') !== 'default'
  const builtIn = ownLocale ? withTraits(plain, { ...plain.traits, ownLocale }) : plain
  const own = types.get(catalogKey('postgres', name, namespace))
  const shadowed = namespace === undefined || namespace === 'pg_catalog'
  return (shadowed ? (builtIn ?? own) : (own ?? builtIn)) ?? { kind: 'other', name: spell(name).name }
}

function postgresBuiltIn({ name, sizes: [size, scale] }: Spelling, collation: string | undefined): SqlType | undefined {
  const order = ['c', 'posix', 'ucs_basic', 'pg_c_utf8'].includes(collation ?? '') ? 'binary' : 'locale'
  if (/^(smallint|int2|smallserial|serial2)$/.test(name)) return { kind: 'integer', bits: 16 }
  if (/^(integer|int4?|serial4?)$/.test(name)) return INTEGER
  if (/^(bigint|int8|bigserial|serial8)$/.test(name)) return BIGINT
  if ((scale ?? 0) < 0) return { kind: 'other', name: `${name}(${size}, ${scale})` }
  if (/^(numeric|decimal|dec)$/.test(name))
    return size === undefined ? DECIMAL : { kind: 'decimal', precision: size, scale: scale ?? 0 }
  if (/^(real|float4)$/.test(name) || (name === 'float' && size !== undefined && size <= 24))
    return { kind: 'float', bits: 32 }
  if (/^(double precision|float8?)$/.test(name)) return DOUBLE
  if (/^bool(ean)?$/.test(name)) return BOOLEAN
  if (size === undefined && /^varchar$| varying$/.test(name) && name !== 'bit varying')
    return withTraits(text(order), { varying: true })
  if (name === 'name') return withTraits(text(order), { identifier: true })
  if (/^(text|varchar|(national )?n?char(acter)? varying)$/.test(name)) return text(order, size)
  if (/^(national )?n?char(acter)?$/.test(name)) return text(order, size ?? 1, true)
  if (name === 'bpchar') return text(order, size, true)
  if (name === 'citext') return text('caseless')
  if (name === 'uuid') return { kind: 'uuid' }
  if (name === 'date') return DATE
  const precision = Math.min(size ?? 6, 6)
  if (/^timestamp( without time zone)?$/.test(name)) return { kind: 'timestamp', withZone: false, precision }
  if (/^timestamp(tz| with time zone)$/.test(name)) return { kind: 'timestamp', withZone: true, precision }
  if (/^time( without time zone)?$/.test(name)) return { kind: 'time', precision }
  if (name === 'interval') return INTERVAL
  if (/^jsonb?$/.test(name)) return { kind: 'json', binary: name === 'jsonb' }
  return undefined
}

const MYSQL_INTEGER_BITS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    ...{ tinyint: 8, int1: 8, bool: 8, boolean: 8, smallint: 16, int2: 16, mediumint: 24, int3: 24 },
    ...{ int: 32, integer: 32, int4: 32, bigint: 64, int8: 64, serial: 64 },
  }),
)

/** The digits that ZEROFILL fills an integer to where no width is given, by its bits. */
const ZEROFILL_WIDTHS: Readonly<Partial<Record<number, number>>> = { 8: 3, 16: 5, 24: 8, 32: 10, 64: 20 }

function mysqlType(declared: string, collation: string | undefined, server: Server): SqlType {
  const { name: full, sizes } = spell(declared)
  const { defaultCollation } = SERVER_FLAGS[server]
  const given = collation ?? /\bcollate (\w+)/.exec(full)?.[1] ?? (/ binary\b/.test(full) ? 'utf8mb4_bin' : undefined)
  const collationName = given === undefined ? undefined : fullCollationName(given, defaultCollation)
  const named = (type: SqlType): SqlType => (collationName ? withTraits(type, { collationName }) : type)
  if (/^enum\s*\(/i.test(declared)) {
    const labels = [...declared.matchAll(/'((?:[^'\\]|''|\\.)*)'|"((?:[^"\\]|""|\\.)*)"/gs)].map(([, single, double]) =>
      (single?.replaceAll("''", "'") ?? double?.replaceAll('""', '"') ?? '').replace(/\\(.)/gs, '$1').trimEnd(),
    )
    return named({ kind: 'enum', name: `enum(${labels.join(',')})`, labels })
  }
  const [size, scale] = sizes
  const name = full.replace(/^national /, '').replace(/ .*/, '')
  const bits = MYSQL_INTEGER_BITS.get(name)
  const filled = (type: SqlType, zerofill: number | undefined): SqlType =>
    /\bzerofill\b/.test(full) ? withTraits(type, { ...type.traits, zerofill }) : type
  if (bits !== undefined) {
    const unsigned = /\b(unsigned|zerofill|serial)\b/.test(full)
    return filled({ kind: 'integer', bits, ...(unsigned ? { unsigned } : {}) }, size ?? ZEROFILL_WIDTHS[bits])
  }
  if (/^(decimal|dec|numeric|fixed)$/.test(name))
    return filled({ kind: 'decimal', precision: size ?? 10, scale: scale ?? 0 }, (size ?? 10) + (scale ? 1 : 0))
  if (/^(float[48]?|double|real)$/.test(name)) {
    const isSingle = /^float4?$/.test(name) && (scale !== undefined || (size ?? 0) <= 24)
    const type: SqlType = isSingle ? { kind: 'float', bits: 32 } : DOUBLE
    return scale === undefined ? type : withTraits(type, { places: scale })
  }

  const order = collationNamed(collationName ?? defaultCollation)
  if (/^n?varchar$/.test(name) || / varying\b/.test(full)) return named(text(order, size))
  if (/^n?char(acter)?$/.test(name)) return named(text(order, size ?? 1, true))
  if (/^(tiny|medium|long)?text$/.test(name)) return named(text(order, name === 'tinytext' ? 255 : undefined))
  if (name === 'date') return DATE
  if (/^(datetime|timestamp)$/.test(name)) return { kind: 'timestamp', withZone: false, precision: size ?? 0 }
  if (name === 'time') return { kind: 'time', precision: size ?? 0 }
  if (name === 'json') return { kind: 'json', binary: false }
  return { kind: 'other', name }
}

export const SQLITE_COLLATIONS: ReadonlyMap<string | undefined, Collation> = new Map([
  ['binary', 'binary'],
  ['nocase', 'asciiCaseless'],
  ['rtrim', 'rightTrimmed'],
])

/** SQLite's rules of affinity. `decimal` is NUMERIC: an integer where the value is whole, and a float otherwise. */
function sqliteType(declared: string, collation: string | undefined): SqlType {
  const asText = text(SQLITE_COLLATIONS.get(collation) ?? 'binary')
  if (declared.includes('int')) return BIGINT
  if (/char|clob|text/.test(declared)) return asText
  if (/blob|bytea|binary|^\s*(any)?\s*$/.test(declared)) return { kind: 'other', name: 'blob' }
  if (/real|floa|doub/.test(declared)) return DOUBLE
  if (/bool|serial/.test(declared)) return BIGINT
  if (/date|time/.test(declared)) return withTraits(asText, { numericAffinity: true })
  if (declared.includes('string')) return withTraits(asText, { numericAffinity: true, convertsDigits: true })
  return /json|uuid/.test(declared) ? asText : DECIMAL
}
