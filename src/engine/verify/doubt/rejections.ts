// `invalid` means that the engine would reject a statement on every schema that fits what is known.
import { invalid, type Problem, unsupported } from '../../../core/problem.js'
import type { LoadedSchema } from '../../../sql/schema/index.js'
import { tablesNamedIn } from './mentions.js'

/** Our own wording and the engines'. */
const MISSING_TABLE =
  /there is no table (\S+)(?! in FROM)(?:\s|$)|relation "([^"]+)" does not exist|no such table: (\S+)/
const MISSING_COLUMN = /(?:there is|has) no column (?:named )?(\S+)|column (\S+) .*does not exist|no such column: (\S+)/
const WRONG_TYPE =
  /cannot be (?:compared|matched|cast|summed)|is expected, not|cannot take|there is no (?:operator|\w+\(\) of)|is not a valid|(?:operator|type|function) .*does not exist|is of type|invalid input/
const NO_CONFLICT_KEY = /match\w* (?:the )?ON CONFLICT|ON CONFLICT clause does not match|constraint .* does not exist/
const NO_GROUPING_KEY = /must be grouped|GROUP BY/

function nameIn(pattern: RegExp, message: string): string | undefined {
  const [, ...groups]: (string | undefined)[] = pattern.exec(message) ?? []
  return groups
    .find(Boolean)
    ?.replace(/^.*\.|"/g, '')
    .toLowerCase()
}

/** Why the real schema may accept a statement that the known one does not, if it may. */
function doubtAbout(message: string, sql: string, schema: LoadedSchema): string | undefined {
  const tables = tablesNamedIn(sql, schema)
  const [table, column] = [nameIn(MISSING_TABLE, message), nameIn(MISSING_COLUMN, message)]
  if (schema.unsureNames.has(table ?? column ?? '')) return 'a statement that may not have run decides that'
  const mayBeUnseen =
    table !== undefined || (column !== undefined && tables.some((key) => schema.mayHaveMoreColumns.has(key)))
  if (mayBeUnseen && schema.unknownDdl && !schema.gone.has(table ?? ''))
    return invalid('DDL that could not be read may have added it', schema.unknownDdl).describe()
  const isTyped = tables.some((key) => schema.typed.has(key))
  if (isTyped && WRONG_TYPE.test(message)) return "the columns' SQL types are only guessed from TypeScript's"
  const needsKey = NO_CONFLICT_KEY.test(message) || (NO_GROUPING_KEY.test(message) && /\bgroup\s+by\b/i.test(sql))
  if (!needsKey) return undefined
  if (isTyped) return 'TypeScript types do not tell which keys there are'
  const hasDoubtedKey = schema.doubted().some((each) => each.kind === 'unique' && tables.includes(each.table))
  return hasDoubtedKey ? 'a key that is in doubt may allow it' : undefined
}

/** The problem as `unsupported`, if it is `invalid` only because of what is not known about the schema. */
export function allowingForDoubt(problem: Problem, sql: string, schema: LoadedSchema): Problem {
  const doubt = problem.verdict === 'invalid' ? doubtAbout(problem.message, sql, schema) : undefined
  return doubt === undefined ? problem : unsupported(`${problem.message}; but ${doubt}`, problem.place)
}
