// The two versions of a project that are compared. The config in the working tree applies to both.
import { invalid, Problem } from '../../../core/problem.js'
import type { ConfiguredProject } from '../../../runtime/project/project.js'
import { Sources } from '../../../runtime/project/sources.js'
import { type Departures, Repository } from '../../../runtime/git/git.js'
import { withOurSideOfConflicts } from '../../../runtime/git/conflicts.js'
import { linkResolver, Overlay } from '../../../runtime/git/overlay.js'
import { frontEndFor } from '../../../frontends/index.js'

export interface VersionSelection {
  /** A commit, `A..B` or `A...B`. By default, HEAD. */
  readonly ref?: string
  /** The later version is the index, and not the working tree. */
  readonly staged?: boolean
}

export interface Versions {
  readonly before: ConfiguredProject
  readonly after: ConfiguredProject
  /** The changed files that can bear on a query, by their real paths. */
  readonly changedCode: readonly string[]
  readonly isChanged: (path: string) => boolean
  readonly notes: readonly string[]
}

/** Sources, the JSON that they may import, and the files that say where imports lead. */
const CODE_OR_MANIFEST = /\.(?:[cm]?[jt]sx?|json)$|pnpm-workspace\.yaml$/

const bearsOnCode = (path: string): boolean => CODE_OR_MANIFEST.test(path) || frontEndFor(path) !== undefined
const workingTree: Departures = new Map()

/** Empty for a file that is absent or cannot be read. The latter is reported where its queries are extracted. */
export function textOf({ sources }: ConfiguredProject, file: string): string {
  try {
    return sources.read(file) ?? ''
  } catch (error) {
    if (error instanceof Problem) return ''
    throw error
  }
}

/** The commits that a selection names. Without a tip, the later version is the index or the working tree. */
export function commitsOf(
  repository: Repository,
  { ref = 'HEAD', staged }: VersionSelection,
): { base: string; tip?: string } {
  const [, left, dots, right] = (!ref.startsWith(':/') && /^(.*?)(\.{2,3})(.*)$/s.exec(ref)) || []
  if (right && staged) throw invalid(`--staged compares the index with one commit, and "${ref}" names two`)
  const base = dots === '...' ? repository.mergeBase(left || 'HEAD', right || 'HEAD') : (left ?? ref) || 'HEAD'
  return { base: repository.commit(base), tip: right ? repository.commit(right) : undefined }
}

function select(repository: Repository, selection: VersionSelection, merged?: string): [Departures, Departures] {
  const { base, tip } = commitsOf(repository, selection)
  const before = repository.departuresOfCommit(merged ?? base)
  if (tip) return [before, repository.departuresOfCommit(tip)]
  return [before, selection.staged ? repository.departuresOfIndex() : workingTree]
}

/** Undefined for the first commit of a repository, which changes nothing. Throws a Problem. */
export function openVersions(project: ConfiguredProject, selection: VersionSelection): Versions | undefined {
  const repository = new Repository(project.root)
  if (selection.staged && selection.ref === undefined && !repository.hasCommits()) return undefined
  // What the other branch changed was judged there. A merge answers only for what was edited on top of git's own work.
  const merged = selection.ref === undefined ? repository.automaticMerge() : undefined
  const [earlier, later] = select(repository, selection, merged)
  const mayDiffer = (path: string): boolean => earlier.get(path) !== later.get(path)
  const candidates = [...new Set([...earlier.keys(), ...later.keys()])].filter(mayDiffer)

  const wanted = [...earlier, ...later].flatMap(([path, id]) => {
    const isLikelyRead = bearsOnCode(path) || /\.sql$/i.test(path)
    return id && isLikelyRead ? [id] : []
  })
  const blobs = repository.blobs([...new Set(wanted)])
  const blob = (id: string): Buffer => blobs.get(id) ?? repository.blobs([id]).get(id) ?? Buffer.alloc(0)
  const real = linkResolver()
  const version = (departures: Departures, read: typeof blob): ConfiguredProject =>
    departures === workingTree ? project : { ...project, sources: new Sources(new Overlay(departures, read, real)) }
  const before = version(earlier, merged ? (id) => withOurSideOfConflicts(blob(id)) : blob)
  const after = version(later, blob)

  // git lists a file that was only touched, too.
  const isChanged = (path: string): boolean =>
    mayDiffer(real(path)) && before.sources.digestOf(path) !== after.sources.digestOf(path)
  const changedCode = candidates.filter((path) => bearsOnCode(path) && isChanged(path))
  const notes = [...repository.changedSubmodules].map(
    (name) => `the submodule ${name} changed; both versions were read with it as it is on the disk`,
  )
  return { before, after, changedCode, isChanged, notes }
}
