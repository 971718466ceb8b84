import { createHash } from 'node:crypto'
import type { SchemaSource } from '../../core/pair/pair.js'
import { load, type LoadedSchema } from './load.js'

export { TYPES_MARK, typesMayReplace, type LoadedSchema } from './load.js'
export { twinsMark } from './case-twins.js'
export { believing, plainReference, type DoubtedConstraint } from './doubted.js'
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
