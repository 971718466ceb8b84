import { statSync } from 'node:fs'
import type { Result } from '../../core/pair/result.js'
import type { Report } from '../report.js'
import type { VerifyOptions } from '../../engine/verify/options.js'
import { type ChangedFiles, isSourceName, readChanges } from '../../runtime/project/changes.js'
import { includedFiles, mayHoldRule } from '../../runtime/project/code.js'
import { inShard, type RunOptions, verifyOptions } from '../../runtime/project/options.js'
import { codeFiles, expand } from '../../runtime/project/patterns.js'
import type { Pool } from '../../runtime/workers/pool.js'
import { type ConfiguredProject, shownPath } from '../../runtime/project/project.js'
import { findRules, type FoundRule } from './rules.js'
import { schemaPaths } from '../../runtime/project/schema-files.js'
import { Verifier, withNotes } from '../../runtime/workers/verifier.js'

export interface CheckOptions extends RunOptions {
  /** Changed files or folders: only the rules that depend on them are checked. */
  readonly files?: readonly string[]
  /** The changes as git reports them, for use in place of `files`. */
  readonly changes?: ChangedFiles
}

/** Whether the changes touch no code, config or schema. It reads no source, so that such a commit is quick to check. */
function cannotMatter(project: ConfiguredProject, { paths, deletion, covers }: ChangedFiles): boolean {
  if (deletion || paths.some((path) => isSourceName(path) || statSync(path).isDirectory())) return false
  const schemas = project.databases.flatMap((database) => schemaPaths(project, database))
  return ![...project.configFiles, ...schemas].some(covers)
}

function affectedBy(
  project: ConfiguredProject,
  rules: readonly FoundRule[],
  { deletion, covers }: ChangedFiles,
): readonly FoundRule[] {
  if (deletion || project.configFiles.some(covers)) return rules
  const lists = new Set(rules.flatMap(({ dependencies }) => dependencies))
  const touched = new Set([...lists].filter((files) => files.some(covers)))
  return rules.filter(({ dependencies }) => dependencies.some((files) => touched.has(files)))
}

function notesOnSkippedFiles(project: ConfiguredProject, { paths }: ChangedFiles): string[] {
  const { sources, cwd } = project
  const named = paths
    .flatMap((path) => (sources.disk.kindAt(path) === 'folder' ? expand(cwd, [path], [], codeFiles) : [path]))
    .filter((path) => mayHoldRule(project, path))
  if (named.length === 0) return []
  const included = new Set(project.databases.flatMap((database) => includedFiles(project, database)))
  return named
    .filter((path) => !included.has(path) && path !== project.configFile)
    .map((path) => `${shownPath(project, path)} may declare rules, but the config does not include it`)
}

function noRuleFound(project: ConfiguredProject): string {
  const { length } = project.databases.flatMap((database) => includedFiles(project, database))
  const patterns = [...new Set(project.databases.flatMap(({ include }) => include))].join(', ')
  const cause =
    length === 0
      ? `include (${patterns}) matches no source file`
      : `no included file (${patterns}) has a defineRule call or an @equivalentTo comment`
  return `${shownPath(project, project.configFile)}: no rule found: ${cause}`
}

/**
 * The row bound for a rule. `--bound` overrides the rule's own, but never lowers it for a rule that expects a
 * counterexample.
 */
function boundFor(rule: { bound?: number; expect?: 'refuted' }, flag: number | undefined, otherwise: number): number {
  if (flag === undefined) return rule.bound ?? otherwise
  return rule.expect ? Math.max(flag, rule.bound ?? 0) : flag
}

async function checkRule(rule: FoundRule, verifier: Verifier, settings: VerifyOptions, flag?: number): Promise<Result> {
  const { id, file, line, expect } = rule
  if ('refusal' in rule) {
    const refused = { id, file, line, ...rule.refusal, bound: 0, seconds: 0, expect }
    if (!rule.programs) return refused
    const { sendsTheSame, isFinding, sawNoChange, callsUnfollowed, ...whole } = await verifier.verifyPrograms(
      rule.programs,
      {
        ...settings,
        bound: boundFor(rule, flag, settings.bound),
      },
    )
    if (whole.verdict !== 'unsupported') return { id, file, line, ...whole, expect }
    return withNotes(refused, [`Nor can the sides be compared as whole functions: ${whole.reason}.`])
  }
  const result = await verifier.verify(rule.pair, { ...settings, bound: boundFor(rule, flag, settings.bound) })
  return withNotes({ ...result, id, file, line, expect }, rule.notes)
}

/** One result for each of these rules, in their order. */
export async function checkRules(
  project: ConfiguredProject,
  rules: readonly FoundRule[],
  pool: Pool,
  options: RunOptions = {},
): Promise<{ results: Result[]; cached: number; notes: string[] }> {
  const settings = verifyOptions(options, project.settings, project.cacheDirectory)
  const verifier = new Verifier(pool, project.cache)
  let done = 0
  options.onProgress?.({ done, total: rules.length })
  const results = await Promise.all(
    rules.map(async (rule) => {
      const result = await checkRule(rule, verifier, settings, options.bound)
      options.onProgress?.({ done: ++done, total: rules.length })
      return result
    }),
  )
  const schemas = new Set(rules.flatMap((rule) => ('pair' in rule ? [rule.pair.schema] : [])))
  const warnings = await Promise.all([...schemas].map((schema) => verifier.warnings(schema)))
  return { results, cached: verifier.hits, notes: [...new Set(warnings.flat())] }
}

/** The declared rules, and one for each query that a plugin under test changes. `error` says why there is none. */
export async function findAllRules(
  project: ConfiguredProject,
  pool: Pool,
): Promise<{ rules: FoundRule[]; notes: readonly string[]; error?: string }> {
  const warmUp = (): void => pool.warmUp()
  const plugins = project.databases.some(({ testedPlugins }) => testedPlugins.length > 0)
    ? await (await import('./plugin-rules.js')).findPluginRules(project, warmUp)
    : undefined
  const rules = [...(await findRules(project, warmUp)), ...(plugins?.rules ?? [])]
  return {
    rules,
    notes: plugins?.notes ?? [],
    error: rules.length === 0 && !plugins ? noRuleFound(project) : undefined,
  }
}

/** Verifies a project's rules. Prints nothing, and leaves the pool open. Throws a Problem if it cannot start. */
export async function runCheck(project: ConfiguredProject, pool: Pool, options: CheckOptions = {}): Promise<Report> {
  const report: Report = { results: [], subject: ['rule', 'rules'], allowUndecided: options.allowUndecided ?? false }
  const changes = options.files?.length ? await readChanges(project.cwd, options.files) : options.changes
  if (changes && cannotMatter(project, changes)) return report

  options.onProgress?.({ done: 0 })
  const { rules: all, notes: ofPlugins, error } = await findAllRules(project, pool)
  if (error !== undefined && !changes) return { ...report, error }
  const rules = (changes ? affectedBy(project, all, changes) : all).filter(({ id }) => inShard(id, options.shard))
  const checked = await checkRules(project, rules, pool, options)
  const notes = [...checked.notes, ...ofPlugins, ...(changes ? notesOnSkippedFiles(project, changes) : [])]
  const schemaNotes = new Set([...checked.notes, ...rules.flatMap((rule) => ('pair' in rule ? rule.notes : []))])
  return { ...report, ...checked, notes, schemaNotes: [...schemaNotes] }
}
