// Finds the source file that an import names: by a relative path, tsconfig's paths, or a workspace package.
import { dirname, join, resolve } from 'node:path'
import { ts } from 'ts-morph'
import type { SourceReader } from './reader.js'
import { ancestorsOf, entryPoints, readManifest, substitute, workspacePackages } from './workspace.js'
import { isInPackage } from '../query-builder.js'

const SOURCE = /\.(?:[cm]?[jt]s|[jt]sx|json)$/

interface Aliases {
  readonly paths: Readonly<Record<string, readonly string[]>>
  readonly pathsBase: string
  readonly baseUrl?: string
}

export class ImportResolver {
  private readonly resolved
  private readonly aliases
  private readonly workspaces
  private readonly manifests

  /** Imports from `installedPackages` never lead to source files, even if the workspace has a package of that name. */
  constructor(
    private readonly reader: SourceReader,
    private readonly installedPackages: readonly string[] = [],
  ) {
    this.resolved = reader.remember<string | undefined>()
    this.aliases = reader.remember<Aliases[]>()
    this.manifests = reader.remember<ReturnType<typeof readManifest>>()
    this.workspaces = reader.remember<ReadonlyMap<string, string>>()
  }

  /** Undefined for an installed package, and for an import that leads nowhere. */
  resolve(specifier: string, importer: string): string | undefined {
    const folder = dirname(importer)
    return this.resolved(`${folder}\0${specifier}`, () => {
      if (/^\.\.?(?:\/|$)/.test(specifier)) return this.firstSource([resolve(folder, specifier)])
      if (specifier.startsWith('node:') || this.installedPackages.some((name) => isInPackage(specifier, name)))
        return undefined
      return this.firstSource(this.aliased(specifier, folder)) ?? this.firstSource(this.packaged(specifier, folder))
    })
  }

  private firstSource(paths: readonly string[]): string | undefined {
    return paths.flatMap(spellings).find((path) => this.reader.read(path) !== undefined)
  }

  private aliased(specifier: string, folder: string): string[] {
    return this.aliasesIn(folder).flatMap(({ paths, pathsBase, baseUrl }) => [
      ...substitute(paths, specifier).map((target) => resolve(pathsBase, target)),
      ...(baseUrl === undefined ? [] : [resolve(baseUrl, specifier)]),
    ])
  }

  private aliasesIn(folder: string): Aliases[] {
    return this.aliases(folder, () => {
      const path = join(folder, 'tsconfig.json')
      if (this.reader.read(path) === undefined) return dirname(folder) === folder ? [] : this.aliasesIn(dirname(folder))
      const own = this.readTsconfig(path)
      // A solution-style tsconfig keeps its options in the files beside it that it refers to.
      const referenced = (own.projectReferences ?? []).filter((reference) => reference.path.endsWith('.json'))
      return [own, ...referenced.map((reference) => this.readTsconfig(reference.path))].map(({ options }) => {
        const [baseUrl, home] = ['baseUrl', 'pathsBasePath']
          .map((name) => options[name])
          .map((it) => (typeof it === 'string' ? it : undefined))
        return { paths: options.paths ?? {}, pathsBase: baseUrl ?? home ?? folder, baseUrl }
      })
    })
  }

  private readTsconfig(path: string): ts.ParsedCommandLine {
    const host: ts.ParseConfigHost = {
      useCaseSensitiveFileNames: true,
      readDirectory: () => [],
      fileExists: (file) => this.reader.read(file) !== undefined,
      readFile: (file) => this.reader.read(file),
    }
    const json: unknown = ts.readConfigFile(path, (file) => this.reader.read(file)).config
    return ts.parseJsonConfigFileContent(json ?? {}, host, dirname(path), undefined, path)
  }

  private manifestIn(folder: string): ReturnType<typeof readManifest> {
    return this.manifests(folder, () => readManifest(this.reader, folder))
  }

  private packaged(specifier: string, folder: string): string[] {
    const [, name = '', rest = ''] = /^((?:@[^/]+\/)?[^/]+)(.*)$/s.exec(specifier) ?? []
    for (const ancestor of ancestorsOf(folder)) {
      const manifest = this.manifestIn(ancestor)
      if (manifest && specifier.startsWith('#')) return entryPoints(ancestor, manifest, specifier)
      if (manifest?.['name'] === name) return entryPoints(ancestor, manifest, `.${rest}`)
      const home = manifest && this.workspaces(ancestor, () => workspacePackages(this.reader, ancestor)).get(name)
      if (home) return entryPoints(home, this.manifestIn(home) ?? {}, `.${rest}`)
    }
    return []
  }
}

/** The files that a path may stand for, in TypeScript's order. */
function spellings(path: string): string[] {
  const script = /\.([cm]?)jsx?$/.exec(path)
  if (script) {
    const stem = path.slice(0, script.index)
    return [`${stem}.${script[1] ?? ''}ts`, `${stem}.tsx`, path, `${stem}.d.ts`]
  }
  if (SOURCE.test(path)) return [path]
  return ['.ts', '.tsx', '/index.ts', '.d.ts', '.js', '/index.tsx', '/index.js'].map((ending) => path + ending)
}
