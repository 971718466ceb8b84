// One pass over a repository, which keeps the files that may say something about its databases.
import { existsSync } from 'node:fs'
import { dirname, join, posix, relative, sep } from 'node:path'
import fastGlob from 'fast-glob'
import { decodeLeniently, readBytes } from '../../core/read-text.js'
import { mayHoldQuery, mayHoldRule } from '../../frontends/kysely/methods.js'
import { Problem } from '../../core/problem.js'

export interface SurveyedFile {
  /** Relative to the root, with forward slashes. */
  readonly path: string
  /** The folder of the nearest package.json, or `.`. */
  readonly home: string
  readonly text: string
}

export interface Survey {
  /** The root of the monorepo, if there is one, since the schema may be in another package. */
  readonly root: string
  /** The folder that is being set up, relative to the root. */
  readonly scope: string
  /** The source files that may concern a database, with their comments removed. */
  readonly code: readonly SurveyedFile[]
  readonly sql: readonly SurveyedFile[]
  readonly manifests: readonly SurveyedFile[]
  readonly prisma: readonly SurveyedFile[]
  /** Drizzle's lists of its migrations. */
  readonly journals: readonly SurveyedFile[]
}

const wanted = [
  '**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs,sql,SQL,prisma}',
  '**/{package.json,migration_lock.toml,_journal.json}',
]
const generated = ['**/{node_modules,dist,build,out,coverage,vendor}/**', '**/*.min.js']
const aboutDatabases =
  /kysely|\bDialect|Dialect\(|\.schema\b|\b(?:interface|type) \w*(?:DB|Database)|\bpgm\b|MigrationBuilder|QueryRunner/i

export function isWithin(path: string, folder: string): boolean {
  return folder === '.' || path === folder || path.startsWith(`${folder}/`)
}

/** A path or a glob of the survey, as the config writes it. */
export function fromScope({ scope }: Pick<Survey, 'scope'>, path: string): string {
  return posix.relative(`/${scope}`, `/${path}`) || '.'
}

/** The folders above a path, the nearest first, down to `.`. */
export function foldersAbove(path: string): string[] {
  return path === '.' ? [] : [posix.dirname(path), ...foldersAbove(posix.dirname(path))]
}

/**
 * Whether the path looks like a test or an example. These often have a database of their own, which is not the
 * application's.
 */
export function isTestOrExample({ path }: Pick<SurveyedFile, 'path'>): boolean {
  return /(^|\/)_*(tests?|e2e|fixtures?|mocks?|examples?|seeds?)_*(\/|$)|\.(test|spec)\./i.test(path)
}

/** The files that are not tests or examples, or all of them if there are no others. */
export function preferringApplicationFiles<T extends { readonly path: string }>(all: readonly T[]): readonly T[] {
  return all.every(isTestOrExample) ? all : all.filter((each) => !isTestOrExample(each))
}

/** The packages that depend on the one in this folder. A library leaves it to them to set Kysely up. */
export function dependentsOf({ manifests }: Survey, home: string): string[] {
  const name = /"name"\s*:\s*("[^"]+")/.exec(manifests.find((file) => file.home === home)?.text ?? '')?.[1]
  return manifests.flatMap((file) => (name && file.text.includes(name) ? [file.home] : []))
}

function textAt(path: string): string {
  try {
    return decodeLeniently(readBytes(path))
  } catch (error) {
    if (error instanceof Problem) return ''
    throw error
  }
}

/** Removes the comments that start a line. Others cannot be told from strings without parsing. */
function withoutComments(text: string): string {
  return text.replace(/^[ \t]*(?:\/\/.*|\/\*[^]*?(?:\*\/|$(?![^])))/gm, (comment) =>
    comment.includes('@equivalentTo') ? '@equivalentTo' : '',
  )
}

/** The nearest folder at or above this one that declares workspaces, within the same repository. */
function workspaceRoot(folder: string): string {
  for (let above = folder; ; above = dirname(above)) {
    const isWorkspace =
      ['pnpm-workspace.yaml', 'lerna.json', 'nx.json', 'rush.json'].some((name) => existsSync(join(above, name))) ||
      /"workspaces"\s*:/.test(textAt(join(above, 'package.json')))
    if (isWorkspace) return above
    if (above === dirname(above) || existsSync(join(above, '.git'))) return folder
  }
}

export function surveyOf(folder: string): Survey {
  const root = workspaceRoot(folder)
  const options = { cwd: root, ignore: generated, followSymbolicLinks: false, suppressErrors: true }
  const paths = fastGlob.sync(wanted, options).sort()
  const homes = new Set(
    paths.filter((path) => posix.basename(path) === 'package.json').map((path) => posix.dirname(path)),
  )
  const read = (name: RegExp, keep: (text: string) => boolean = () => true): SurveyedFile[] =>
    paths
      .filter((path) => name.test(path))
      .flatMap((path) => {
        const text = textAt(join(root, path))
        return keep(text) ? [{ path, text, home: foldersAbove(path).find((folder) => homes.has(folder)) ?? '.' }] : []
      })
  const code = read(/\.[cm]?[jt]sx?$/, (text) => aboutDatabases.test(text) || mayHoldQuery(text) || mayHoldRule(text))
  return {
    root,
    scope: relative(root, folder).replaceAll(sep, '/') || '.',
    journals: read(/meta\/_journal\.json$/),
    code: code.map((file) => ({ ...file, text: withoutComments(file.text) })),
    sql: read(/\.sql$/i, (text) => /\b(?:create|alter)\s+(?:\w+\s+){0,2}table\b/i.test(text)),
    manifests: read(/package\.json$/),
    prisma: read(/\.(?:prisma|toml)$/),
  }
}
