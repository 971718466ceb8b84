// Calls exported functions with a `db`, as a migration runner would, and lists what each sends to the database.
import type { ts } from 'ts-morph'
import type { Problem } from '../../core/problem.js'
import type { KyselyRuntime } from './build/state.js'
import { rowsSeenBy } from './build/side.js'
import { construct, findMethod } from '../../host/evaluate/classes.js'
import { asProblem, type Callable, createMachine } from '../../host/evaluate/evaluator.js'
import type { Execution, Machine } from '../../host/evaluate/machine.js'
import { type EvaluationSettings, WHOLE_PROGRAM } from '../../host/evaluate/settings.js'
import { fieldsOf } from '../../host/evaluate/syntax/patterns.js'
import type { SourceProject } from '../../host/project/project.js'
import { lineAt, placeOf } from '../../host/project/syntax.js'
import { translate } from './queries/translate.js'
import { ALWAYS, implies, not } from '../../host/values/logic.js'
import { DB } from '../../host/values/symbols.js'
import { is, type JsValue } from '../../host/values/value.js'
import { kindOf } from './chains.js'
import type { QueryKind, QuerySql } from '../extractor.js'

/** A statement that a function sends to the database, or a place where code that was not followed may send some. */
export type ExecutedStatement = {
  readonly file: string
  readonly line: number
  readonly kind: QueryKind
  /** False if it runs only for some values of what the function reads, such as an earlier query's rows. */
  readonly always: boolean
  /** Equal for the statements of one call that run under the same condition. */
  readonly condition: number
  /** It runs inside a `try` with a `catch`, so it may fail without stopping the function. */
  readonly caught: boolean
} & ((QuerySql & { readonly problem?: undefined }) | { readonly problem: Problem })

export interface MigrationCall {
  readonly owner?: string
  /** `owner` is its key in a record, and so the name that Kysely's migrator sorts it by. */
  readonly isKeyed?: boolean
  readonly statements: readonly ExecutedStatement[]
}

/** A helper may take many steps to compute DDL from constants, but is given up once it branches much on data. */
export const MIGRATION_SETTINGS: EvaluationSettings = {
  ...WHOLE_PROGRAM,
  limits: { helper: { splits: 32, steps: 500_000, nodes: 15_000 }, recursion: 1, keys: 3, loops: 'summarize' },
}

/** `depth` counts the objects between the file's exports and the function. */
type ExportedFunction = Callable & { readonly owner?: string; readonly depth: number }

/** The functions of this name that the file exports: by themselves, or in objects, classes and records of those. */
export function migrationsIn(machine: Machine, file: ts.SourceFile, functionName: string): ExportedFunction[] {
  const found = new Map<JsValue, ExportedFunction>()
  const collect = (holder: JsValue, owner: string | undefined, depth: number): void => {
    const isMigrationClass = is(holder, 'class') && findMethod(machine, holder, functionName, undefined)
    const self = machine.narrow(isMigrationClass ? construct(machine, holder, []) : holder)
    if (!(is(self, 'object') || (is(self, 'native') && self.keys))) return
    const isListed = !is(self, 'native') || self.keys?.().includes(functionName)
    const callee = isListed ? machine.get(self, functionName) : undefined
    if (callee === undefined) {
      for (const [key, { value }] of (depth < 2 && fieldsOf(machine, self)) || []) collect(value, key, depth + 1)
    } else if (depth >= (found.get(callee)?.depth ?? 0)) {
      // A record's key names a migration better than the export that it comes from.
      found.set(callee, { callee, self, depth, owner: owner === 'default' ? undefined : owner })
    }
  }
  const module = machine.resolve({ kind: 'module', container: file })
  // As in Kysely's FileMigrationProvider, a default export that is a migration hides the module's own `up`.
  const isNamed = is(module, 'native') && ['default', functionName].every((key) => module.keys?.().includes(key))
  if (isNamed) collect(machine.get(module, 'default'), 'default', 2)
  if (found.size === 0) collect(module, undefined, 0)
  return [...found.values()]
}

export function callsIn(
  runtime: KyselyRuntime,
  project: SourceProject,
  file: ts.SourceFile,
  functionName: string,
): MigrationCall[] {
  const machine = createMachine(project, file)
  return migrationsIn(machine, file, functionName).map(({ owner, depth, ...callable }) => ({
    ...(owner !== undefined && { owner, isKeyed: depth > 1 }),
    statements: runWithinLimits(runtime, machine, callable, file),
  }))
}

/** Code that only rewrites data is often too costly to follow exactly. Summarizing it still shows all the DDL. */
function runWithinLimits(
  runtime: KyselyRuntime,
  machine: Machine,
  callable: Callable,
  file: ts.SourceFile,
): ExecutedStatement[] {
  const unread = (statements: readonly ExecutedStatement[]): number =>
    statements.filter(({ kind, problem }) => problem && kind === 'other').length
  machine.settings = MIGRATION_SETTINGS
  const summarized = run(runtime, machine, callable, file)
  if (unread(summarized) === 0) return summarized
  machine.settings = WHOLE_PROGRAM
  const exact = run(runtime, machine, callable, file)
  return unread(exact) <= unread(summarized) ? exact : summarized
}

function run(
  runtime: KyselyRuntime,
  machine: Machine,
  { callee, self }: Callable,
  file: ts.SourceFile,
): ExecutedStatement[] {
  machine.node = is(callee, 'closure') ? callee.node : file
  machine.restart()
  const { trace } = machine
  let failure: Problem | undefined
  try {
    machine.call(callee, [DB], self)
  } catch (error) {
    failure = asProblem(error, machine.node)
  }
  const statements = trace.executions.map((execution) => statementOf(runtime, machine, execution))
  return failure ? [...statements, failedStatement(failure, file.fileName)] : statements
}

export function failedStatement(problem: Problem, file: string): ExecutedStatement {
  return {
    file: problem.place?.file ?? file,
    line: problem.place?.line ?? 1,
    kind: 'other',
    always: true,
    condition: ALWAYS.id,
    caught: false,
    problem,
  }
}

function statementOf(runtime: KyselyRuntime, { symbols, node }: Machine, execution: Execution): ExecutedStatement {
  const { query, executor, method, when, bound, thrown, caught, stack } = execution
  const call = stack.at(-1) ?? node
  const place = { ...placeOf(call), line: lineAt(call, call.getStart()) }
  const kind = kindOf(query)
  // A function that throws leaves nothing behind to describe, so only the runs that get this far count.
  const head = { ...place, kind, always: implies(not(thrown), when), condition: when.id, caught }
  try {
    const branches = [{ query, executor, when, ...rowsSeenBy(method) }]
    const request = {
      symbols,
      place,
      branches,
      thrown: [],
      bound,
      allowsHoles: kind === 'other',
      sample: kind !== 'other',
    }
    return { ...head, ...translate(runtime, request, new Map()) }
  } catch (error) {
    return { ...head, problem: asProblem(error, call) }
  }
}
