// From what a migration sends to the database, to the DDL among it.
import type { SqlPart } from '../../../core/pair/pair.js'
import { Problem } from '../../../core/problem.js'
import { HOLE, splitStatements, type ScriptStatement } from '../../../sql/schema/index.js'
import type { Dialect } from '../../../core/dialect.js'
import { quoteText } from '../../../sql/syntax/literal.js'
import type { DdlWriter, DdlOrigin } from './ddl.js'
import { salvage } from './holes.js'
import type { ExecutedStatement } from '../statements.js'

const DATA = new Set('select insert update delete replace merge with values ('.split(' '))
const SYSTEM_TABLE = /^(?:pg_(?!catalog|temp)|sqlite_(?:master|schema))/

export class StatementWriter {
  /** The functions that the migrations have made so far. A query that calls one may run DDL. */
  private readonly routines = new Set<string>()

  constructor(
    private readonly writer: DdlWriter,
    private readonly dialect: Dialect,
  ) {}

  write(statement: ExecutedStatement, origin: DdlOrigin, registered: boolean): void {
    if (statement.problem) {
      if (statement.kind !== 'other') return
      const { verdict, message } = statement.problem
      if (verdict === 'invalid' && statement.always && !statement.caught) throw statement.problem
      this.writer.unseen(origin, message)
      return
    }
    const { paths } = statement.side
    const texts = new Set(paths.flatMap(({ outcome }) => ('sql' in outcome ? [this.textOf(outcome.sql)] : [])))
    const conditional = !registered || !statement.always || statement.caught || texts.size > 1
    for (const text of texts) this.writeScript(text, origin, conditional)
  }

  private writeScript(text: string, origin: DdlOrigin, conditional: boolean): void {
    try {
      for (const each of splitStatements(text, this.dialect).filter((one) => this.mayDefine(one))) {
        this.writeOne(each, { ...origin, line: origin.line + each.line - 1 }, conditional)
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
