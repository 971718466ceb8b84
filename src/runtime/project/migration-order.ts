// Which of the files that one `schema` pattern matches are applied, and in what order. Each tool has its own rule.
import { basename, dirname, join } from 'node:path'
import type { Sources } from './sources.js'

export interface MigrationOrder {
  readonly applied: readonly string[]
  /** Set if the tool would pass over files that look like migrations. */
  readonly leftOut?: { readonly first: string; readonly reason: string }
}

const DEFINES_UP = /\b(?:function|const|let|var)\s+up\b|\bexports\.up\b|^\s*(?:public\s+)?(?:async\s+)?up\s*[(:]/m
const SNAPSHOT = /(?:^|_)snapshot\.json$/

export function isCode(path: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(path)
}

function sortedBy(paths: readonly string[], keyOf: (path: string) => string): string[] {
  return paths.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1))
}

/** A sort key with its numbers padded, so that `V2` sorts before `V10`, and `V1__` before `V1_1__`. */
function versionKey(path: string): string {
  return path.replace(/\d+/g, (digits) => digits.padStart(24, '0')).replaceAll('__', ' ')
}

/** Kysely's FileMigrationProvider reads one folder, and its Migrator sorts the names without their extensions. */
function kyselyOrder(sources: Sources, paths: readonly string[], folder?: string): MigrationOrder {
  const isMigration = (path: string): boolean => isCode(path) && sources.matches(path, (text) => DEFINES_UP.test(text))
  const isDirect = (path: string): boolean => dirname(path) === folder
  // An index may list migrations from anywhere, and one `up` beside many below is more likely the runner's.
  const isFlat =
    paths.some((path) => isDirect(path) && /\d/.test(basename(path)) && isMigration(path)) &&
    !paths.some((path) => isDirect(path) && /^index\./.test(basename(path)))
  const below = isFlat ? paths.filter((path) => !isDirect(path) && isCode(path)) : []
  const first = below.find(isMigration)
  const reason =
    "Kysely reads no migrations from subfolders. If yours do run, name them with a glob, as in 'migrations/**/*.ts'"
  return {
    applied: sortedBy(
      paths.filter((path) => !below.includes(path)),
      (path) => path.replace(/\.\w+$/, ''),
    ),
    ...(first !== undefined && { leftOut: { first, reason } }),
  }
}

/** Drizzle runs the files that its journal lists, in that order. */
function drizzleOrder(sources: Sources, paths: readonly string[]): MigrationOrder | undefined {
  const folder = dirname(paths[0] ?? '')
  if (paths.length < 2 || paths.some((path) => dirname(path) !== folder)) return undefined
  const journal = sources.read(join(folder, 'meta', '_journal.json')) ?? ''
  const listed = Array.from(journal.matchAll(/"tag"\s*:\s*"([^"]+)"/g), ([, tag = '']) => join(folder, `${tag}.sql`))
  const applied = listed.filter((path) => paths.includes(path))
  if (applied.length === 0) return undefined
  const first = paths.find((path) => !applied.includes(path))
  return { applied, ...(first !== undefined && { leftOut: { first, reason: "Drizzle's journal does not list it" } }) }
}

/** `folder` is set if the pattern named one. */
export function migrationOrder(sources: Sources, paths: readonly string[], folder?: string): MigrationOrder {
  if (paths.some(isCode)) return kyselyOrder(sources, paths, folder)
  const byVersion = sortedBy(paths, versionKey)
  // Each of Drizzle's snapshots holds the whole schema.
  if (paths.every((path) => SNAPSHOT.test(basename(path)))) return { applied: byVersion.slice(-1) }
  return drizzleOrder(sources, paths) ?? { applied: byVersion }
}
