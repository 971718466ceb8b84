// Most changes to a query are meant. This decides which counterexamples fail the run, and which are only shown.
import type { Result } from '../../core/pair/result.js'
import type { FailOn } from '../../runtime/config/define-config.js'
import { Repository } from '../../runtime/git/git.js'
import type { ConfiguredProject } from '../../runtime/project/project.js'
import type { Pool } from '../../runtime/workers/pool.js'
import { type Report, withStanding } from '../report.js'
import { howToAccept } from './accept.js'
import { type DiffOptions, runDiff } from './index.js'
import { commitsOf, type VersionSelection } from './read/versions.js'

export interface FailOnOptions extends DiffOptions {
  readonly failOn?: FailOn
  /** The message of the commit that is being made, as a commit-msg hook gets it. */
  readonly message?: string
}

/** One commit of the comparison, or what is not committed yet. */
interface Step {
  readonly message: string
  /** Absent for a commit whose parent this clone lacks. */
  readonly selection?: VersionSelection
}

/** Conventional Commits' types that promise the same behaviour. `refactor!:` announces a break, so it is not one. */
const REFACTOR_SUBJECT = /^(?:refactor|perf|style)(?:\([^)]*\))?:/i

/** A message as git will store it: without its comments, and without the diff that `commit --verbose` adds. */
function withoutComments(message: string): string {
  const [kept = ''] = message.split(/^\S -+ >8 -+$/m)
  return kept.replace(/^#(?:\s.*)?$\n?/gm, '').trim()
}

function stepsOf(repository: Repository, options: FailOnOptions): Step[] {
  const { base, tip } = commitsOf(repository, options)
  const steps = repository.commitsBetween(base, tip ?? 'HEAD').map(({ id, parent, message }): Step => {
    return { message, selection: parent === undefined ? undefined : { ref: `${parent}..${id}` } }
  })
  const { staged } = options
  const isPending = !tip && (staged ? repository.stagedPaths().length > 0 : repository.hasUncommittedChanges())
  return isPending ? [...steps, { message: withoutComments(options.message ?? ''), selection: { staged } }] : steps
}

/** Of these refuted results, those that a step which claims to keep behaviour brought about. */
async function refutedInRefactors(
  refuted: readonly Result[],
  project: ConfiguredProject,
  pool: Pool,
  options: FailOnOptions,
): Promise<readonly Result[]> {
  const custom = project.settings.diff?.refactorPattern
  const pattern = custom ? new RegExp(custom.source, custom.flags) : REFACTOR_SUBJECT
  const steps = stepsOf(new Repository(project.root), options)
  const refactors = steps.filter(({ message }) => pattern.test(message))
  if (refactors.length === 0) return []
  if (refactors.length === steps.length) return refuted

  // A branch mixes features and refactors, so each refactor is asked what it changed by itself.
  const ids = new Set<string>()
  for (const { selection } of refactors) {
    if (!selection) continue
    const own = await runDiff(project, pool, { ...options, ref: undefined, staged: false, ...selection })
    for (const { id } of withStanding(own, 'failed')) ids.add(id)
  }
  return refuted.filter(({ id }) => ids.has(id))
}

function asChangeOfBehaviour(result: Result): Result {
  const offer = result.acceptCode === undefined ? undefined : howToAccept(result.acceptCode)
  const notes = result.notes?.filter((note) => note !== offer)
  return { ...result, notes: notes?.length ? notes : undefined, changesBehaviour: true }
}

/** `runDiff`, with each counterexample that is not to fail the run marked as a change of behaviour. */
export async function runDiffWithFailOn(
  project: ConfiguredProject,
  pool: Pool,
  options: FailOnOptions,
): Promise<Report> {
  const report = await runDiff(project, pool, options)
  const failOn = options.failOn ?? project.settings.diff?.failOn ?? 'change'
  const refuted = withStanding(report, 'failed')
  if (failOn === 'change' || refuted.length === 0) return report

  const failing = failOn === 'never' ? [] : await refutedInRefactors(refuted, project, pool, options)
  const shown = new Set(refuted.filter((result) => !failing.includes(result)))
  const mayLackCommits = failOn === 'refactor' && options.ref !== undefined && new Repository(project.root).isShallow()
  const notes = mayLackCommits ? ['this clone is shallow, so commits that claim to keep behaviour may be missing'] : []
  return {
    ...report,
    results: report.results.map((result) => (shown.has(result) ? asChangeOfBehaviour(result) : result)),
    notes: [...(report.notes ?? []), ...notes],
  }
}
