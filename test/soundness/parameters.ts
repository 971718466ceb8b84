// The bound parameters in generated SQL: `@n`, `@s`, `@day` and `@ids` are arguments, `@...ids` is the list of that
// array's elements, and `@2` is a known number.
import mysql from 'mysql2'
import type { Dialect } from '../../src/core/dialect.js'
import type { Input, Side, SqlPart } from '../../src/core/pair/pair.js'
import type { Arguments } from './databases.js'

const PARAMETER = /@((?:\.\.\.)?ids|n|s|day|\d+(?:\.\d+)?)/

const INPUTS = (
  [
    ['n', 'number'],
    ['s', 'string'],
    ['day', 'date'],
    ['ids', 'number'],
  ] as const
).map(([name, type]): Input => ({ name, type, array: name === 'ids', mayBeNull: false, mayBeUndefined: false }))

export function inputsIn(text: string): Input[] {
  return INPUTS.filter(({ name }) => text.includes(`@${name}`) || text.includes(`@...${name}`))
}

export function sideOf(text: string): Side {
  const sql = text.split(PARAMETER).map((piece, index): SqlPart => {
    if (index % 2 === 0) return piece
    if (piece === '...ids') return { kind: 'list', name: 'ids' }
    const value = Number(piece)
    return { kind: 'value', value: Number.isNaN(value) ? { kind: 'input', name: piece } : { kind: 'constant', value } }
  })
  return { paths: [{ when: { kind: 'constant', value: true }, outcome: { sql }, firstRowOnly: false }] }
}

type Sent = number | string | Date | readonly number[]

/** The literal that means what each dialect's default driver sends. test/drivers has the evidence. */
const LITERALS: Record<Dialect, (value: Sent) => string> = {
  postgres: (value) =>
    `'${value instanceof Date ? value.toISOString() : typeof value === 'object' ? `{${value.join()}}` : value}'`,
  mysql: (value) => ` ${mysql.escape(value as never, false, 'Z')}`,
  sqlite: (value) => {
    if (typeof value === 'object') return 'refused_by_the_driver()'
    return typeof value === 'string' ? `'${value}'` : `(${Number.isInteger(value) ? value.toFixed(1) : value})`
  },
}

export function withArguments(text: string, args: Arguments, dialect: Dialect): string {
  const named: Readonly<Record<string, Sent>> = { ...args }
  const literal = LITERALS[dialect]
  return text.replace(new RegExp(PARAMETER, 'g'), (_, name: string) =>
    name === '...ids' ? args.ids.map(literal).join(', ') : literal(named[name] ?? Number(name)),
  )
}
