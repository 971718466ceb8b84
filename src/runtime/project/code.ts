// Which of a project's files hold queries, and the front ends that read them.
import { relative } from 'node:path'
import type { Extractor } from '../../frontends/extractor.js'
import type { Side } from '../../core/pair/pair.js'
import { codeFiles, expand, namesTests } from './patterns.js'
import { type ConfiguredDatabase, type ConfiguredProject, shownPath } from './project.js'
import type { Sources } from './sources.js'
import type { FrontEnd } from '../../frontends/front-end.js'
import { frontEndFor, type FrontEndOptions } from '../../frontends/index.js'

/** The source files that the config includes, as absolute paths. */
export function includedFiles(project: ConfiguredProject, { include, exclude }: ConfiguredDatabase): string[] {
  return expand(project.root, include, exclude, codeFiles, project.sources.disk).filter(
    (file) => frontEndFor(file) !== undefined && file !== project.configFile,
  )
}

/** The included files without the tests and fixtures, unless a pattern of `include` names those. */
export function applicationFiles(project: ConfiguredProject, database: ConfiguredDatabase): string[] {
  const include = database.include.filter((pattern) => pattern.startsWith('!') || namesTests(pattern))
  const named = new Set(includedFiles(project, { ...database, include }))
  return includedFiles(project, database).filter((file) => named.has(file) || !namesTests(relative(project.root, file)))
}

const knownWriters = new WeakMap<Sources, Map<string, string[]>>()

/** The application's files that may change an object which another declares. Cached queries and rules depend on the list. */
export function writersIn(project: ConfiguredProject, database: ConfiguredDatabase): string[] {
  const known = knownWriters.get(project.sources) ?? new Map<string, string[]>()
  const mayWrite = (file: string): boolean =>
    project.sources.matches(file, frontEndFor(file)?.mayChangeImports ?? (() => false))
  const writers = known.get(database.name) ?? applicationFiles(project, database).filter(mayWrite)
  knownWriters.set(project.sources, known.set(database.name, writers))
  return writers
}

export async function extractorOptions(
  project: ConfiguredProject,
  { name, dialect, hasPlugins }: ConfiguredDatabase,
): Promise<FrontEndOptions> {
  const databases = hasPlugins ? (await project.liveSettings()).databases : []
  const plugins = databases.find((database) => database.name === name)?.plugins
  return { root: project.root, dialect, plugins, files: project.sources }
}

/** False only if the file holds no query. It is not parsed. */
export function mayHoldQuery({ sources }: ConfiguredProject, file: string): boolean {
  const test = frontEndFor(file)?.mayHoldQuery
  return test !== undefined && sources.matches(file, test)
}

/** False only if the file declares no rule. It is not parsed. */
export function mayHoldRule({ sources }: ConfiguredProject, file: string): boolean {
  const test = frontEndFor(file)?.mayHoldRule
  return test !== undefined && sources.matches(file, test)
}

/** Gives the extractor that reads a file. */
export type ExtractorFor = (file: string) => Promise<Extractor>

/** Opens each front end when it is first needed, after `onLoad`, which may start other slow things to run meanwhile. */
export function lazyExtractor(
  project: ConfiguredProject,
  database: ConfiguredDatabase,
  onLoad?: () => void,
): ExtractorFor {
  const opened = new Map<FrontEnd, Promise<Extractor>>()
  const open = async (frontEnd: FrontEnd): Promise<Extractor> => {
    onLoad?.()
    return frontEnd.open({ ...(await extractorOptions(project, database)), writers: writersIn(project, database) })
  }
  return (file) => {
    const frontEnd = frontEndFor(file)
    if (!frontEnd) throw new Error(`no front end reads ${file}`)
    const extractor = opened.get(frontEnd) ?? open(frontEnd)
    opened.set(frontEnd, extractor)
    return extractor
  }
}

export function shownSide(project: ConfiguredProject, side: Side): Side {
  return side.file === undefined ? side : { ...side, file: shownPath(project, side.file) }
}
