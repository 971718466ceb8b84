// From what a migration sends to the database, to the DDL among it.
import type { SqlPart } from '../../../core/pair/pair.js'
import { Problem } from '../../../core/problem.js'
import { HOLE, splitStatements, type ScriptStatement } from '../../../sql/schema/index.js'
import type { Dialect } from '../../../core/dialect.js'
import { quoteText } from '../../../sql/syntax/literal.js'
import type { DdlWriter, DdlOrigin } from './ddl.js'
import { ExistenceGuards } from './existence-guards.js'
import { salvage } from './holes.js'
import type { ToolStatement } from './other-tools/index.js'
import type { ExecutedStatement } from '../statements.js'

const DATA = new Set('select insert update delete replace merge with values ('.split(' '))
const SYSTEM_TABLE = /^(?:pg_(?!catalog|temp)|sqlite_(?:master|schema))/

export class StatementWriter {
  /** The functions that the migrations have made so far. A query that calls one may run DDL. */
  private readonly routines = new Set<string>()
  private readonly guards = new ExistenceGuards()

  constructor(
    private readonly writer: DdlWriter,
    private readonly dialect: Dialect,
  ) {}

  /** Writes a file of SQL as it is. */
  writeSql(file: string, text: string): void {
    this.guards.noteTablesIn(text)
    this.writer.whole(file, text)
  }

  writeMigration(
    statements: readonly ExecutedStatement[],
    locate: (origin: DdlOrigin) => DdlOrigin,
    registered: boolean,
  ): void {
    this.guards.startMigration()
    for (const statement of statements) this.write(statement, locate(statement), registered)
  }

  writeOfOtherTool(statements: readonly ToolStatement[]): void {
    for (const statement of statements) {
      const origin = { file: statement.file, line: statement.line }
      if ('unknown' in statement) this.writer.unseen(origin, statement.unknown)
      else {
        this.guards.noteTablesIn(statement.sql)
        this.writeScript(statement.sql, origin, () => statement.conditional)
      }
    }
  }

  private write(statement: ExecutedStatement, origin: DdlOrigin, registered: boolean): void {
    if (statement.problem) {
      if (statement.kind !== 'other') return
      const { verdict, message } = statement.problem
      if (verdict === 'invalid' && statement.always && !statement.caught) throw statement.problem
      this.writer.unseen(origin, message)
      return
    }
    const { paths } = statement.side
    const texts = new Set(paths.flatMap(({ outcome }) => ('sql' in outcome ? [this.textOf(outcome.sql)] : [])))
    const mayBeOther = !registered || statement.caught || texts.size > 1
    const isConditional = (sql: string): boolean => {
      const isSettled = statement.always || (!mayBeOther && this.guards.settles(sql, statement))
      this.guards.noteTablesIn(sql)
      return mayBeOther || !isSettled
    }
    for (const text of texts) {
      this.writeScript(text, origin, isConditional)
      this.guards.noteQuery(text)
    }
  }

  private writeScript(text: string, origin: DdlOrigin, isConditional: (sql: string) => boolean): void {
    try {
      for (const each of splitStatements(text, this.dialect).filter((one) => this.mayDefine(one))) {
        this.writeOne(each, { ...origin, line: origin.line + each.line - 1 }, isConditional(each.text))
      }
    } catch (error) {
      throw error instanceof Problem ? new Problem(error.verdict, error.message, origin) : error
    }
  }

  private writeOne(statement: ScriptStatement, origin: DdlOrigin, conditional: boolean): void {
    const known = salvage(statement)
    if (known) this.writer.statement(origin, known.sql, conditional)
    for (const template of known?.missing ?? [statement.text]) this.writer.unseen(origin, template)
  }

  private mayDefine({ tokens }: ScriptStatement): boolean {
    const names = tokens.map((token) => token.value.toLowerCase())
    const verb = tokens[0]?.key ?? ''
    if (verb === 'create' && tokens.slice(1, 4).some((token) => token.key === 'function')) {
      this.routines.add(names[names.indexOf('(') - 1] ?? '')
    }
    if (!DATA.has(verb)) return true
    if (verb === 'select' && names.includes('into')) return true
    if ((verb === 'update' || verb === 'delete') && names.slice(1, 5).some((name) => SYSTEM_TABLE.test(name)))
      return true
    return names.some((name, index) => (this.routines.has(name) || name === 'set_config') && names[index + 1] === '(')
  }

  private textOf(parts: readonly SqlPart[]): string {
    return parts
      .map((part) => {
        if (typeof part === 'string') return part
        if (part.kind !== 'value' || part.value.kind !== 'constant') return HOLE
        const { value } = part.value
        return typeof value === 'string' ? quoteText(value, this.dialect) : String(value)
      })
      .join('')
  }
}
