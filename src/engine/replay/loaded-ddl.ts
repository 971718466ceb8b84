// Which part of the user's DDL an engine holds, and what the statements that it did not take mean for an error.
import { neededDdl, statementsOf, wordsOf, type DdlStatement } from './ddl.js'
import type { EngineOutcome, Replayed, ReplayRequest } from './engine.js'

export interface DdlFailure {
  readonly statement: DdlStatement
  readonly cause: string
  /** It was loaded, but without a type, a default or a collation that the engine lacks. */
  readonly inPart?: boolean
}

/** The kinds of statement that define names which they do not spell out. */
const DEFINES_UNSEEN = new Set(['extension', 'do'])
const MISSING = /does not exist|doesn't exist|no such|unknown column/i
/** The name in such an error: in quotes, or else after the word for its kind. */
const MISSING_NAME = [/["']([^"']+)["'](?! *t exist)/, /(?:no such \w+:|function|column) ([^\s(]+)/i]

function describe({ statement, cause }: DdlFailure): string {
  return `(not loaded: ${statement.place}: ${cause})`
}

function mayDefine({ statement, inPart }: DdlFailure, error: string): boolean {
  const isColumn = /column/i.test(error)
  if (inPart) return /^(function|operator|type|schema) /.test(error)
  if (DEFINES_UNSEEN.has(statement.object) && !isColumn) return true
  const name = MISSING_NAME.map((pattern) => pattern.exec(error)?.[1]).find((found) => found !== undefined)
  const word = wordsOf(name ?? '').at(-1)
  return word !== undefined && statement.mentions.has(word)
}

export class LoadedDdl {
  private held: ReadonlySet<DdlStatement> | undefined
  private failures: readonly DdlFailure[] = []
  private needed: readonly DdlStatement[] = []
  /** By schema: how many statements have been run to load parts of it. */
  private readonly spent = new WeakMap<readonly DdlStatement[], number>()

  /**
   * The statements to load in place of those that are held, or `undefined` if those will do. Once the parts of a schema
   * have cost as much as the whole would, it is the whole.
   */
  toLoad(request: ReplayRequest): readonly DdlStatement[] | undefined {
    const all = statementsOf(request.source)
    const { held } = this
    this.needed = neededDdl(request)
    if (held && (this.needed.length > 0 ? this.needed.every((statement) => held.has(statement)) : held.size === 0))
      return undefined
    this.forget()
    const spent = (this.spent.get(all) ?? 0) + this.needed.length
    this.spent.set(all, spent)
    return spent > all.length ? all : this.needed
  }

  record(statements: readonly DdlStatement[], failures: readonly DdlFailure[]): void {
    this.held = new Set(statements)
    this.failures = failures
  }

  forget(): void {
    this.held = undefined
    this.failures = []
  }

  /** Marks an unknown-name error as `unfinished` if DDL that failed to load may have defined the name. */
  explain(outcome: EngineOutcome): EngineOutcome {
    if (!('error' in outcome) || !MISSING.test(outcome.error)) return outcome
    const failure = this.relevantFailures().find((one) => mayDefine(one, outcome.error))
    return failure ? { error: `${outcome.error} ${describe(failure)}`, unfinished: true, lacks: 'ddl' } : outcome
  }

  /** Adds the first DDL statement that the engine did not take, which is often the real cause. */
  setupFailed(error: string): Replayed {
    const first = this.relevantFailures().find(({ inPart }) => !inPart)
    return { status: 'setupFailed', error: first ? `${error} ${describe(first)}` : error }
  }

  /** Only those that the last request needs, so that its answer does not depend on earlier requests. */
  private relevantFailures(): DdlFailure[] {
    return this.failures.filter(({ statement }) => this.needed.includes(statement))
  }
}
