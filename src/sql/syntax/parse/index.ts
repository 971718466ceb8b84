// The only place that knows the parser library.
import type * as Library from '@guanmingchiu/sqlparser-ts'
import { invalid, Problem, unsupported } from '../../../core/problem.js'
import type { Expr, QuerySyntax } from '../ast.js'
import type { Dialect } from '../../../core/dialect.js'
import { SYNTAX } from '../../dialects/syntax.js'
import { placed, PlacedProblem } from '../position.js'
import { tokenize } from '../tokens.js'
import { refuseDeepTrees } from './depth.js'
import type { TreeReader } from './json.js'
import { lackingConstruct } from './lacking.js'
import { leaf, nest, parenthesised, render, type Piece, type Rendering } from './pieces.js'
import { readExpression } from './read-expression.js'
import { readQuery, readStatement } from './read-query.js'
import { rewrite } from './rewrite.js'

export interface Parsed {
  readonly sql: string
  /** In lower case, the names that may refer to a whole row. */
  readonly rowNames: ReadonlySet<string>
}

type ParsedStatement = Parsed & { readonly statement: QuerySyntax }

const RECURSION_LIMIT = 400
const CACHE_SIZE = 256
const FIRST_WORDS = ['(', 'select', 'with', 'values', 'table', 'insert', 'replace', 'update', 'delete']
const OTHER_STATEMENTS =
  /^(merge|create|alter|drop|truncate|explain|set|show|call|pragma|begin|commit|lock|refresh|do|vacuum|analy[sz]e|reindex|cluster|checkpoint|optimize|repair|check|flush|grant|revoke|comment|rename|copy|load|listen|unlisten|notify|start|end|abort|rollback|savepoint|release|unlock|reset|discard|use|attach|detach|describe|desc|prepare|execute|deallocate|declare|fetch|move|close|kill)$/

let library: typeof Library | undefined
const recent = new Map<string, ParsedStatement>()

export async function loadParser(): Promise<void> {
  const loaded = await import('@guanmingchiu/sqlparser-ts')
  await loaded.init()
  library = loaded
}

export function parseExpression(sql: string, dialect: Dialect): { parsed: Parsed; expr: Expr } {
  const parsed = parse(sql, dialect, 'expression')
  const { body } = parsed.statement
  const [item] = body.kind === 'select' ? body.items : []
  if (!item) throw invalid('syntax error: an expression is expected')
  return { parsed, expr: item.expr }
}

export function parse(sql: string, dialect: Dialect, form: 'statement' | 'expression' = 'statement'): ParsedStatement {
  const key = `${dialect} ${form} ${sql}`
  const parsed = recent.get(key) ?? parseText(sql, dialect, form)
  if (recent.size >= CACHE_SIZE) recent.clear()
  recent.set(key, parsed)
  return parsed
}

function parseText(sql: string, dialect: Dialect, form: 'statement' | 'expression'): ParsedStatement {
  const tokens = tokenize(sql, dialect)
  const pieces = nest(tokens, sql)
  while (pieces.at(-1)?.key === ';') pieces.pop()
  const [first] = pieces
  if (!first) throw invalid('the SQL is empty')
  const separator = pieces.find(({ key }) => key === ';')
  if (separator) throw placed(unsupported('several statements in one text'), sql, separator.offset)
  if (form === 'statement' && OTHER_STATEMENTS.test(first.key))
    throw unsupported(`a ${first.key.toUpperCase()} statement`)
  if (form === 'statement' && !FIRST_WORDS.includes(first.key))
    throw placed(invalid('syntax error: a query is expected'), sql, first.offset)
  const whole = form === 'statement' ? pieces : [leaf('word', 'select', first), parenthesised(first, pieces)]
  const rowNames = new Set<string>()
  try {
    return { sql, statement: parsePieces(whole, sql, dialect, rowNames), rowNames }
  } catch (error) {
    const construct =
      error instanceof PlacedProblem && error.verdict === 'invalid'
        ? lackingConstruct(tokens, error.offset, dialect)
        : undefined
    throw construct ? placed(unsupported(construct.name), sql, construct.offset) : error
  }
}

function parsePieces(pieces: readonly Piece[], sql: string, dialect: Dialect, rowNames: Set<string>): QuerySyntax {
  const rewritten = rewrite(pieces, dialect, sql)
  refuseDeepTrees(rewritten)
  const rendering = render(rewritten, dialect)
  const reader: TreeReader = {
    sql,
    syntax: SYNTAX[dialect],
    leaves: rendering.leaves,
    offset: 0,
    rowNames,
    expr: (json) => readExpression(reader, json),
    query: (json) => readQuery(reader, json),
    parse: (clause) => parsePieces(clause, sql, dialect, rowNames),
  }
  const [tree, rest] = runParser(rendering, sql, dialect)
  try {
    if (rest !== undefined) throw invalid('syntax error: the statement ends too early')
    return readStatement(reader, tree)
  } catch (error) {
    throw error instanceof Problem ? placed(error, sql, reader.offset) : error
  }
}

function runParser({ text, leaves }: Rendering, sql: string, dialect: Dialect): readonly unknown[] {
  if (!library) throw new Error('loadParser() has not finished')
  const grammars = { postgres: library.PostgreSqlDialect, mysql: library.MySqlDialect, sqlite: library.SQLiteDialect }
  try {
    return new library.Parser(new grammars[dialect]()).withRecursionLimit(RECURSION_LIMIT).parse(text)
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error)
    if (/recursion|stack|memory|unreachable/i.test(message)) throw unsupported('the SQL is nested too deeply')
    const line = /Line: (\d+)/.exec(message)?.[1]
    throw placed(invalid('syntax error'), sql, leaves[Number(line) - 1]?.offset ?? sql.length)
  }
}
