import { expect, it } from 'vitest'
import type { SqlType } from '../../src/core/algebra/type.js'
import { resolveTypeName } from '../../src/sql/type-names.js'

const role: SqlType = { kind: 'enum', name: 'Role', labels: ['a'] }
const types = new Map([
  ['Role', role],
  ['auth.text', role],
])

it.each([
  [
    'postgres',
    'character varying(20)[]',
    { kind: 'array', element: { kind: 'text', collation: 'locale', maxLength: 20 } },
  ],
  ['postgres', 'TIMESTAMP(3) WITH TIME ZONE', { kind: 'timestamp', withZone: true, precision: 3 }],
  ['postgres', 'numeric(5)', { kind: 'decimal', precision: 5, scale: 0 }],
  ['postgres', 'char', { kind: 'text', collation: 'locale', maxLength: 1, padded: true }],
  ['postgres', 'public."Role"', role],
  ['postgres', 'auth.text', role],
  ['postgres', 'Role', { kind: 'other', name: 'role' }],
  ['postgres', 'public.citext', { kind: 'text', collation: 'caseless' }],
  ['mysql', 'int(10) unsigned', { kind: 'integer', bits: 32, unsigned: true }],
  ['mysql', "enum('it''s', 'a,b')", { kind: 'enum', name: "enum(it's,a,b)", labels: ["it's", 'a,b'] }],
  ['mysql', 'decimal', { kind: 'decimal', precision: 10, scale: 0 }],
  ['mysql', 'varbinary(4)', { kind: 'other', name: 'varbinary' }],
  ['sqlite', 'floating point', { kind: 'integer', bits: 64 }],
  ['sqlite', 'varchar(3)', { kind: 'text', collation: 'binary' }],
  ['sqlite', '', { kind: 'other', name: 'blob' }],
] as const)('reads the %s type %s', (dialect, declared, type) => {
  expect(resolveTypeName(declared, dialect, types)).toEqual(type)
})

it.each([
  ['postgres', 'pg_catalog."C"', 'binary'],
  ['mysql', 'utf8mb4_bin', 'trimmed'],
  ['mysql', 'utf8mb4_nopad_bin', 'binary'],
  ['mysql', 'utf8mb4_unicode_ci', 'letters padded unicode_ci'],
  ['mysql', 'utf8mb4_0900_as_cs', 'cases unpadded 0900_as_cs'],
  ['mysql', 'utf8_general_ci', 'loose'],
  ['mysql', 'utf8mb4_turkish_ci', 'unmodelled padded utf8mb4_turkish_ci'],
  ['sqlite', 'NOCASE', 'asciiCaseless'],
] as const)('reads the %s collation %s', (dialect, name, collation) => {
  expect(resolveTypeName('text', dialect, types, name)).toMatchObject({ kind: 'text', collation })
})
