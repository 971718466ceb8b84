// A pair of programs that is ready to run, with all that is learnt about it on the way.
import type { Dialect } from '../../../core/dialect.js'
import { type BuilderSetup, type ProgramPair, walkCode } from '../../../core/program/program.js'
import { driverOf, type DriverRules } from '../../../sql/drivers/drivers.js'
import { readSchema } from '../../../sql/schema/index.js'
import { withAssumedKeys } from '../../bind/index.js'
import { compareCalls, type PathComparison } from '../compare/calls.js'
import type { Session } from '../database/session.js'
import { Statements } from '../database/statements.js'
import type { CallState, QueryLibrary } from '../run/call-state.js'
import { given } from '../run/given.js'
import { callProgram, type FinishedCall } from '../run/interpreter.js'
import type { Path, Usage } from '../values/path.js'
import type { Value } from '../values/value.js'
import { type ArgumentPlan, argumentPlanOf } from './arguments.js'

export type OpenLibrary = (setup: BuilderSetup, dialect: Dialect, driver: DriverRules) => Promise<QueryLibrary>
export type Version = 'before' | 'after'

export class PreparedPair {
  readonly usages = new Map<string, Usage>()
  readonly thresholds = new Set<number>()
  /** The given values that each version reads on some path, and the code that it calls and that is not followed. */
  readonly names: Record<Version, Set<string>> = { before: new Set(), after: new Set() }

  /** Whether the earlier version may send a LIMIT or an OFFSET. */
  readonly beforeHasLimit: boolean

  private constructor(
    readonly source: ProgramPair,
    readonly statements: Statements,
    readonly plan: ArgumentPlan,
    private readonly library: QueryLibrary,
  ) {
    let found = false
    walkCode(source.before, ({ kind, callee, texts }) => {
      const called = kind === 'call' ? JSON.stringify(Reflect.get(Object(callee) as object, 'key') ?? '') : ''
      found ||= /\b(?:limit|offset|fetch)\b/i.test(called + JSON.stringify(texts ?? ''))
    })
    this.beforeHasLimit = found
  }

  static async of(source: ProgramPair, open: OpenLibrary): Promise<PreparedPair> {
    const { dialect } = source.schema
    const driver = driverOf(source.schema)
    const plan = argumentPlanOf(source.before, source.after, source.compares === 'result')
    const statements = new Statements(
      withAssumedKeys(readSchema(source.schema), source.assumptions),
      driver,
      source.assumptions,
    )
    return new PreparedPair(source, statements, plan, await open(source.builder, dialect, driver))
  }

  /** The arguments as `before` takes them. */
  argumentsIn(state: CallState): Value[] {
    return this.plan.shapes.map((shape, position) => given(state, `arguments[${position}]`, shape))
  }

  call(version: Version, path: Path, session: Session): FinishedCall {
    const { sources, newDbs } = this.plan
    const finished = callProgram(
      this.source[version],
      path,
      session,
      this.library,
      (state) => {
        const args = this.argumentsIn(state)
        if (version === 'before') return args
        return sources.map((source, position) =>
          newDbs.includes(position) ? this.library.db('') : source === undefined ? undefined : args[source],
        )
      },
      this.source.compares === 'result',
    )
    for (const name of finished.state.givens.keys()) this.names[version].add(name)
    for (const { callee } of finished.state.outsideCalls) this.names[version].add(callee)
    return finished
  }

  isShared(name: string): boolean {
    return this.names.before.has(name) && this.names.after.has(name)
  }

  compare(before: FinishedCall, after: FinishedCall): PathComparison {
    return compareCalls(before, after, this.source.compares === 'sent')
  }
}
