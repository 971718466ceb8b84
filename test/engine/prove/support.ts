import { TRUE } from '../../../src/core/algebra/build.js'
import { prove } from '../../../src/engine/prove/index.js'
import { readSchema } from '../../../src/sql/schema/index.js'
import type { Dialect } from '../../../src/core/dialect.js'
import { loadParser, lowerStatement } from '../../../src/sql/index.js'

export async function lower(dialect: Dialect, ddl: string, sql: string) {
  await loadParser()
  return lowerStatement(sql, readSchema({ dialect, files: [{ file: 'schema.sql', text: ddl }] }))
}

export async function proves(dialect: Dialect, ddl: string, before: string, after: string) {
  const [first, second] = [await lower(dialect, ddl, before), await lower(dialect, ddl, after)]
  return prove(first, second, { given: TRUE, deadline: Infinity })
}
