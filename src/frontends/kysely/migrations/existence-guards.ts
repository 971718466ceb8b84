// A migration may look in the engine's catalog, and make its tables only if they are not there yet. Either way they
// exist afterwards, so what it declares about those tables holds. What it does to any other table stays in doubt.
import type { ExecutedStatement } from '../statements.js'

const NAME = String.raw`(?:if (?:not )?exists )?(?:only )?((?:"[^"]*"|\x60[^\x60]*\x60|[\w.$])+)`
const CREATED = new RegExp(String.raw`\b(?:create (?:\w+ )?table|rename to) ${NAME}`, 'gi')
const TARGET = new RegExp(String.raw`^(?:(create) table|alter table|create (?:unique )?index .*?\bon) ${NAME}`, 'i')
const READS_CATALOG =
  /\b(?:to_regclass|information_schema|pg_(?:catalog|class|tables)|sqlite_(?:master|schema)|show tables)\b/i

function tableName(written: string): string {
  return written
    .replace(/["`]/g, '')
    .replace(/^public\./i, '')
    .toLowerCase()
}

export class ExistenceGuards {
  private readonly created = new Set<string>()
  /** The tables that the current migration makes, each with the condition under which it does. */
  private readonly guarded = new Map<string, number>()
  private hasReadCatalog = false

  startMigration(): void {
    this.guarded.clear()
    this.hasReadCatalog = false
  }

  noteQuery(sql: string): void {
    this.hasReadCatalog ||= READS_CATALOG.test(sql)
  }

  noteTablesIn(sql: string): void {
    for (const [, name = ''] of sql.replace(/\s+/g, ' ').matchAll(CREATED)) this.created.add(tableName(name))
  }

  /** Whether the effect of this DDL is there even if its condition did not hold. */
  settles(sql: string, statement: ExecutedStatement): boolean {
    if (statement.problem || !this.hasReadCatalog) return false
    const [, creates, name] = TARGET.exec(sql.replace(/\s+/g, ' ')) ?? []
    if (name === undefined || !statement.inputs.every((input) => input.name.includes('(result)'))) return false
    const table = tableName(name)
    if (creates === undefined) return this.guarded.get(table) === statement.condition
    if (this.created.has(table)) return false
    this.guarded.set(table, statement.condition)
    return true
  }
}
