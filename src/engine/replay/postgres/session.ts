// One PGlite instance, spoken to synchronously so that a statement can be interrupted.
import { messages, protocol, type PGlite } from '@electric-sql/pglite'
import { jsonDatum, numberDatum, type Datum } from '../datum.js'
import { EngineLost } from '../embedded.js'
import type { ResultSet } from '../engine.js'

/** An error that PostgreSQL raised. The session can still be used. */
export class PostgresError extends Error {
  constructor(
    message: string,
    readonly sqlState: string,
    /** The offset in the statement, in characters from 1. */
    readonly position?: number,
  ) {
    super(message)
  }
}

export const UNDEFINED_SCHEMA = '3F000'

const BOOLEAN = 16
const TIMESTAMP_WITH_ZONE = 1184
const NUMBERS = new Set([20, 21, 23, 700, 701, 1700])
const JSONS = new Set([114, 3802])

const ELEMENT_TYPE = (arrayType: number): string =>
  `SELECT coalesce(nullif(element.typbasetype, 0), element.oid)::bigint
   FROM pg_catalog.pg_type AS element WHERE element.typarray = ${arrayType}`

function parseArray(text: string, decode: (element: string) => Datum): Datum {
  const open: Datum[][] = [[]]
  for (const token of text.slice(text.indexOf('{')).match(/"(?:[^"\\]|\\.)*"|[{}]|[^{},"]+/gs) ?? []) {
    if (token === '{') open.push([])
    else if (token === '}') open.at(-2)?.push({ elements: open.pop() ?? [] })
    else if (token.startsWith('"')) open.at(-1)?.push(decode(token.slice(1, -1).replace(/\\(.)/gs, '$1')))
    else open.at(-1)?.push(token === 'NULL' ? null : decode(token))
  }
  return open[0]?.[0] ?? text
}

export class PostgresSession {
  /** By the type of an array, the type of its elements. `null` for the other types. */
  private readonly elementTypes = new Map<number, number | null>()

  constructor(readonly database: PGlite) {}

  /** Runs statements, and returns the last one's rows. Throws `PostgresError`, or `EngineLost`. */
  run(sql: string): ResultSet {
    const reply = this.database.execProtocolRawSync(protocol.serialize.query(sql))
    const received: messages.BackendMessage[] = []
    new protocol.Parser().parse(reply, (message) => received.push(message))
    const failure = received.find((message) => message instanceof messages.DatabaseError)
    if (failure) throw new PostgresError(failure.message, failure.code ?? '', Number(failure.position) || undefined)
    // PGlite swallows the traps of its WebAssembly, such as a stack overflow, and just answers nothing.
    const last = received.findLast(({ name }) => !['readyForQuery', 'notice', 'parameterStatus'].includes(name))
    if (last?.name !== 'commandComplete' && last?.name !== 'emptyQuery') throw new EngineLost('PostgreSQL broke down')

    const start = received.findLastIndex((message) => message !== last && message.name === 'commandComplete') + 1
    const result = received.slice(start)
    const fields = result.find((message) => message instanceof messages.RowDescriptionMessage)?.fields ?? []
    const rows = result.filter((message) => message instanceof messages.DataRowMessage)
    return {
      columns: fields.map(({ name }) => name),
      rows: rows.map((row) =>
        fields.map(({ dataTypeID }, index) => this.decode(row.fields[index] ?? null, dataTypeID)),
      ),
    }
  }

  private decode(text: string | null, type: number): Datum {
    if (text === null) return null
    if (type === BOOLEAN) return text === 't'
    if (type === TIMESTAMP_WITH_ZONE) return text.replace(/\+00$/, '')
    if (NUMBERS.has(type)) return numberDatum(text)
    if (JSONS.has(type)) return jsonDatum(text)
    const element = text.endsWith('}') ? this.elementType(type) : null
    return element === null ? text : parseArray(text, (item) => this.decode(item, element))
  }

  private elementType(type: number): number | null {
    if (!this.elementTypes.has(type)) {
      const found = this.run(ELEMENT_TYPE(type)).rows[0]?.[0]
      this.elementTypes.set(type, typeof found === 'number' ? found : null)
    }
    return this.elementTypes.get(type) ?? null
  }
}
