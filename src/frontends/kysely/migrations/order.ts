// Which migrations run, and in what order, when a folder holds both them and an index of them.
import { basename, dirname } from 'node:path'
import type { MigrationCall, ExecutedStatement } from '../statements.js'
import type { KyselyExtractor } from '../extractor.js'

type Evaluated = ReturnType<KyselyExtractor['statements']>

export interface Migrations {
  readonly calls: readonly MigrationCall[]
  /** False for a file that the index beside it leaves out. */
  readonly registered: boolean
  /** No migration was found in it, and none uses it. */
  readonly unused: boolean
}

/** By path. A file that an index stands for is absent. A file with a provider is an index too. */
export function findMigrations(
  paths: readonly string[],
  evaluate: (path: string) => Evaluated,
  hasProvider: (path: string) => boolean,
): Map<string, Migrations> {
  const evaluated = new Map<string, Evaluated>()
  const indexes = paths
    .filter((path) => /^index\.\w+$/.test(basename(path)) || hasProvider(path))
    .filter((path) => {
      evaluated.set(path, evaluate(path))
      return evaluated.get(path)?.calls.length
    })
  const indexed = new Set(indexes.flatMap((index) => evaluated.get(index)?.read.filter((path) => path !== index) ?? []))
  for (const path of paths) if (!evaluated.has(path) && !indexed.has(path)) evaluated.set(path, evaluate(path))

  const found = new Map<string, Migrations>()
  for (const [path, own] of evaluated) {
    const listedElsewhere = [...evaluated.values()].some((other) => other !== own && lists(other, path, own))
    if (listedElsewhere) continue
    const unused = ![...evaluated.values()].some((any) => any.calls.length > 0 && any.read.includes(path))
    const registered = !indexes.some((index) => index !== path && dirname(index) === dirname(path))
    found.set(path, { calls: inOrder(own.calls), registered, unused })
  }
  return found
}

/** Whether `registry` imports the file and exports all its migrations under names. */
function lists(registry: Evaluated, path: string, { calls }: Evaluated): boolean {
  if (!registry.read.includes(path) || registry.calls.length < calls.length) return false
  const named = new Set(registry.calls.filter((call) => call.owner !== undefined).map(identity))
  return calls.every((call) => named.has(identity(call))) && registry.calls.length > 1
}

/** Kysely sorts by name. Exports without a number in their names are more likely variables, and keep the file's order. */
function inOrder(calls: readonly MigrationCall[]): readonly MigrationCall[] {
  if (!calls.every((call) => call.isKeyed === true || /\d/.test(call.owner ?? ''))) return calls
  return calls.toSorted((left, right) => ((left.owner ?? '') < (right.owner ?? '') ? -1 : 1))
}

function identity({ statements }: MigrationCall): string {
  const describe = (each: ExecutedStatement): unknown => [
    each.file,
    each.line,
    each.problem ? each.problem.message : each.side.paths,
  ]
  return JSON.stringify(statements.map(describe))
}
