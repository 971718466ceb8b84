// Evaluates the migrations of node-pg-migrate and TypeORM, and gives the DDL that their calls stand for.
import type { Dialect } from '../../../../core/dialect.js'
import { asProblem, createMachine } from '../../../../host/evaluate/evaluator.js'
import type { Machine } from '../../../../host/evaluate/machine.js'
import { SourceProject } from '../../../../host/project/project.js'
import type { SourceReader } from '../../../../host/project/reader.js'
import { lineAt, placeOf } from '../../../../host/project/syntax.js'
import { UNRESOLVED } from '../../../../host/types/shape.js'
import { ALWAYS } from '../../../../host/values/logic.js'
import { DB } from '../../../../host/values/symbols.js'
import { type CallChain, type Found, is, isPrimitive, type JsValue } from '../../../../host/values/value.js'
import { HOLE } from '../../../../sql/schema/index.js'
import { KYSELY_BUILDER } from '../../builder.js'
import { MIGRATION_SETTINGS, migrationsIn } from '../../statements.js'
import type { DdlOrigin } from '../ddl.js'
import type { MigrationTool } from './detect.js'
import { nodePgMigrate } from './node-pg-migrate.js'
import { type CallTranslator, type Options, optionsOf, type Plain } from './plain.js'
import { typeOrm } from './typeorm.js'

/** SQL that a migration sends, or the reason why it is not known what it sends. */
export type ToolStatement = DdlOrigin &
  ({ readonly sql: string; readonly conditional: boolean } | { readonly unknown: string })

const DEEPEST_ARGUMENT = 12

function plainOf(machine: Machine, given: JsValue, depth = 0): Plain {
  const value = machine.narrow(given)
  if (isPrimitive(value)) return typeof value === 'bigint' ? Number(value) : value
  if (depth > DEEPEST_ARGUMENT) return HOLE
  const inner = (part: JsValue): Plain => plainOf(machine, part, depth + 1)
  // `new TableColumn({...})` and its like only hold their options.
  if (is(value, 'chain') && value.step.kind === 'new') {
    const [options] = value.step.args
    return typeof options === 'string' ? { literal: options } : inner(options)
  }
  if (is(value, 'array') && value.items.every(({ when }) => when === ALWAYS))
    return value.items.map((item) => inner(item.value))
  if (!is(value, 'object') || value.rest !== undefined) return HOLE
  const fields = [...value.fields].map(
    ([key, field]) => [key, field.when === ALWAYS ? inner(field.value) : HOLE] as const,
  )
  return Object.fromEntries(fields)
}

function originOf({ node }: Machine): DdlOrigin {
  return { file: placeOf(node).file, line: lineAt(node, node.getStart()) }
}

export class OtherTools {
  private readonly project: SourceProject
  private shorthands: Options = {}
  private statements: ToolStatement[] = []
  private translate: CallTranslator = () => undefined

  constructor(
    reader: SourceReader,
    private readonly dialect: Dialect,
  ) {
    this.project = new SourceProject(reader, {
      ...KYSELY_BUILDER,
      isBuilderModule: (module) => /^(?:typeorm|node-pg-migrate)(?:\/|$)/.test(module),
      runsQuery: () => false,
      get: undefined,
      call: (machine, chain, method, args) => this.onCall(machine, chain, method, args),
    })
  }

  /** Undefined if the file has no `up`. Throws a Problem if it cannot be parsed. */
  statementsOf(path: string, tool: MigrationTool): ToolStatement[] | undefined {
    const file = this.project.parse(path)
    const machine = createMachine(this.project, file)
    machine.settings = MIGRATION_SETTINGS
    this.statements = []
    try {
      const module = machine.resolve({ kind: 'module', container: file })
      if (is(module, 'native') && module.keys?.().includes('shorthands'))
        this.shorthands = { ...this.shorthands, ...optionsOf(plainOf(machine, machine.get(module, 'shorthands'))) }
      this.translate = tool === 'TypeORM' ? typeOrm(this.dialect) : nodePgMigrate(this.shorthands)
      const migrations = migrationsIn(machine, file, 'up')
      if (migrations.length === 0) return undefined
      for (const { callee, self } of migrations) machine.call(callee, [DB], self)
      if (machine.trace.executions.length === 0) return this.statements
      return [
        ...this.statements,
        { file: path, line: 1, unknown: 'this migration hands its work to code that cannot be followed' },
      ]
    } catch (error) {
      return [...this.statements, { ...originOf(machine), unknown: asProblem(error, machine.node).message }]
    }
  }

  private onCall(machine: Machine, chain: CallChain, method: string, args: readonly JsValue[]): Found {
    if (method === 'func') return { value: machine.object([['literal', args[0]]]) }
    // Calls on a member, such as `queryRunner.manager`, are about data unless they send SQL text.
    if (chain.step.kind === 'db' || method === 'query') {
      const origin = originOf(machine)
      const conditional = machine.reach !== ALWAYS || machine.catching > 0
      const texts = this.translate(
        method,
        args.map((argument) => plainOf(machine, argument)),
      )
      if (!texts) this.statements.push({ ...origin, unknown: `what ${method}() does is not known` })
      for (const sql of texts ?? []) this.statements.push({ ...origin, sql, conditional })
    }
    return { value: machine.symbols.unknown(machine.occurrence(`${method}()`), UNRESOLVED, { from: [] }) }
  }
}
