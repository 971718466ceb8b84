// The way from a project to the extractor.
import type { Extractor, ExtractorOptions } from '../../frontends/extractor.js'
import type { Side } from '../../core/pair/pair.js'
import { codeFiles, expand } from './patterns.js'
import { type ConfiguredDatabase, type ConfiguredProject, shownPath } from './project.js'

/** The source files that the config includes, as absolute paths. */
export function includedFiles(project: ConfiguredProject, { include, exclude }: ConfiguredDatabase): string[] {
  return expand(project.root, include, exclude, codeFiles, project.sources.disk).filter(
    (file) => /\.[cm]?[jt]sx?$/.test(file) && !/\.d\.[cm]?ts$/.test(file) && file !== project.configFile,
  )
}

export async function extractorOptions(
  project: ConfiguredProject,
  { name, dialect, hasPlugins }: ConfiguredDatabase,
): Promise<ExtractorOptions> {
  const databases = hasPlugins ? (await project.liveSettings()).databases : []
  const plugins = databases.find((database) => database.name === name)?.plugins
  return { root: project.root, dialect, plugins, files: project.sources }
}

/** Loads ts-morph on the first call, after `onLoad`, which may start other slow things to run meanwhile. */
export function lazyExtractor(
  project: ConfiguredProject,
  database: ConfiguredDatabase,
  onLoad?: () => void,
): () => Promise<Extractor> {
  let extractor: Promise<Extractor> | undefined
  const load = async (): Promise<Extractor> => {
    onLoad?.()
    const { createExtractor } = await import('../../frontends/index.js')
    return createExtractor(await extractorOptions(project, database))
  }
  return () => (extractor ??= load())
}

export function shownSide(project: ConfiguredProject, side: Side): Side {
  return side.file === undefined ? side : { ...side, file: shownPath(project, side.file) }
}
