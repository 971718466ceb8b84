import { createHash } from 'node:crypto'
import type { SchemaSource } from '../../core/pair/pair.js'
import { CONNECTION_CHOICES } from '../../core/connection.js'
import { Problem } from '../../core/problem.js'
import { serverOfDump } from '../dialects/mysql/dump.js'
import { finish, type LoadedSchema } from './finish.js'
import { DdlSession } from './state/session.js'
import { runScript } from './statements/statements.js'

export type { LoadedSchema } from './finish.js'
export { HOLE } from './state/doubt.js'
export { CONDITIONAL_MARK, splitStatements, UNSEEN_MARK, type ScriptStatement } from './script/script.js'

const MAX_REMEMBERED = 32
const remembered = new Map<string, LoadedSchema>()

/** Applies the DDL files in order. Equal sources give the same object. Throws a `Problem` with file and line. */
export function readSchema(source: SchemaSource): LoadedSchema {
  const hash = createHash('sha256').update(`${source.dialect} ${source.connection?.server}`)
  for (const { file, text } of source.files) hash.update(`\0${file}\0${text.length}\0`).update(text)
  const key = hash.digest('base64')
  const schema = remembered.get(key) ?? load(source)
  remembered.delete(key)
  remembered.set(key, schema)
  for (const oldest of remembered.keys()) if (remembered.size > MAX_REMEMBERED) remembered.delete(oldest)
  return schema
}

function load({ dialect, files, connection }: SchemaSource): LoadedSchema {
  const session = new DdlSession(dialect)
  for (const { file, text } of files) {
    try {
      runScript(session, file, text)
    } catch (error) {
      throw error instanceof Problem && !error.place ? new Problem(error.verdict, error.message, { file }) : error
    }
  }
  const hasServers = CONNECTION_CHOICES[dialect].servers.length > 0
  return finish(session, hasServers ? (connection?.server ?? serverOfDump(files.map(({ text }) => text))) : undefined)
}
