// The packages of a monorepo, found from its manifests, so that nothing has to be installed or built.
import { dirname, join } from 'node:path'
import type { SourceReader } from './reader.js'

type Manifest = Readonly<Record<string, unknown>>

const DEEPEST_PACKAGE = 3

export function ancestorsOf(folder: string): string[] {
  const parent = dirname(folder)
  return parent === folder ? [folder] : [folder, ...ancestorsOf(parent)]
}

export function readManifest(reader: SourceReader, folder: string): Manifest | undefined {
  const text = reader.read(join(folder, 'package.json'))
  try {
    const manifest: unknown = text === undefined ? undefined : JSON.parse(text)
    return isRecord(manifest) ? manifest : undefined
  } catch {
    return undefined
  }
}

/** The folders of the packages that this folder's manifests list, by name. */
export function workspacePackages(reader: SourceReader, root: string): Map<string, string> {
  const pnpm = /^packages:[^\n]*((?:\n(?:[\s#-][^\n]*)?)*)/m.exec(reader.read(join(root, 'pnpm-workspace.yaml')) ?? '')
  const declared = readManifest(reader, root)?.['workspaces']
  const patterns = [
    ...[...(pnpm?.[1] ?? '').matchAll(/^\s*-\s*['"]?([^'"\s#]+)/gm)].map((match) => match[1] ?? ''),
    ...stringsIn(isRecord(declared) ? declared['packages'] : declared),
  ]
  const packages = new Map<string, string>()
  for (const pattern of patterns.filter((text) => !text.startsWith('!'))) {
    for (const folder of expand(reader, root, pattern.split('/'))) {
      const name = readManifest(reader, folder)?.['name']
      if (typeof name === 'string') packages.set(name, folder)
    }
  }
  return packages
}

function expand(reader: SourceReader, folder: string, segments: readonly string[], depth: number = 0): string[] {
  const [segment, ...rest] = segments
  if (segment === undefined) return [folder]
  if (!segment.includes('*')) return expand(reader, join(folder, segment), rest)
  const children = reader.files.folders(folder).filter((name) => name !== 'node_modules' && !name.startsWith('.'))
  if (segment !== '**') {
    const matching = children.filter((name) => substitute({ [segment]: name }, name).length > 0)
    return matching.flatMap((name) => expand(reader, join(folder, name), rest))
  }
  const deeper = depth < DEEPEST_PACKAGE ? children : []
  return [
    ...expand(reader, folder, rest),
    ...deeper.flatMap((name) => expand(reader, join(folder, name), segments, depth + 1)),
  ]
}

/** Where the source of `.`, `./sub` or `#private` may be. Paths into build output are mapped back to `src`. */
export function entryPoints(home: string, manifest: Manifest, subpath: string): string[] {
  const map = manifest[subpath.startsWith('#') ? 'imports' : 'exports']
  const bySubpath = isRecord(map) && Object.keys(map).some((key) => /^[.#]/.test(key)) ? map : { '.': map }
  const targets = [
    ...substitute(bySubpath, subpath),
    ...(subpath === '.' ? stringsIn([manifest['source'], manifest['main'], manifest['types']]) : []),
    join('src', subpath),
    subpath,
  ]
  const sources = targets.map((target) =>
    target
      .replace(/^(?:\.\/)?(?:dist|build|lib|out)\/(?:(?:esm|cjs|types|src)\/)?/, 'src/')
      .replace(/(?:\.d)?\.[cm]?[jt]s$/, ''),
  )
  return [...sources, ...targets].map((target) => join(home, target))
}

/** The targets of the patterns that match a name, the most specific first, with `*` filled in. */
export function substitute(patterns: Manifest, name: string): string[] {
  if (Object.hasOwn(patterns, name)) return stringsIn(patterns[name])
  return Object.entries(patterns)
    .sort(([left], [right]) => right.indexOf('*') - left.indexOf('*'))
    .flatMap(([pattern, targets]) => {
      const [prefix = '', suffix] = pattern.split('*')
      if (suffix === undefined || !name.startsWith(prefix) || !name.endsWith(suffix)) return []
      const middle = name.slice(prefix.length, name.length - suffix.length)
      return stringsIn(targets).map((target) => target.split('*').join(middle))
    })
}

function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value]
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(stringsIn) : []
}

function isRecord(value: unknown): value is Manifest {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}
