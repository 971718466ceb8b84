// Writes the comments that accept the changes for which `diff` fails.
import { realpathSync, renameSync, rmSync, statSync, writeFileSync, chmodSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Result } from '../../core/pair/result.js'
import { invalid } from '../../core/problem.js'
import { decodeLeniently, decodeText, encodeLike, fileProblem, readBytes } from '../../core/read-text.js'
import { didYouMean } from '../../runtime/config/nearest.js'
import type { ConfiguredProject } from '../../runtime/project/project.js'
import type { Pool } from '../../runtime/workers/pool.js'
import { acceptComment } from '../diff/accept.js'
import { type DiffOptions, runDiff } from '../diff/index.js'
import { type Report, withStanding } from '../report.js'
import { commentPosition } from './comment-position.js'

export interface AcceptOptions extends DiffOptions {
  readonly reason: string
  /** The results to accept, by id or by code. With none, all that fail. */
  readonly ids: readonly string[]
}

export type AcceptedChange = Required<Pick<Result, 'id' | 'file' | 'line' | 'acceptCode'>>

function acceptable({ id, file, line, acceptCode }: Result): AcceptedChange[] {
  return file === undefined || line === undefined || acceptCode === undefined ? [] : [{ id, file, line, acceptCode }]
}

function chosen(report: Report, ids: readonly string[]): AcceptedChange[] {
  if (ids.length === 0) return withStanding(report, 'failed').flatMap(acceptable)
  const open = withStanding(report, 'failed', 'error', 'warning').flatMap(acceptable)
  const named = ids.flatMap((wanted) => {
    const found = open.filter(({ id, acceptCode }) => wanted === id || wanted === acceptCode)
    if (found.length > 0) return found
    const known = open.map(({ id }) => id)
    throw invalid(
      `"${wanted}" is no change that can be accepted${known.length > 0 ? `. ${didYouMean(wanted, known)}` : ''}`,
    )
  })
  return [...new Set(named)]
}

function withComments(path: string, changes: readonly AcceptedChange[], reason: string): Buffer {
  const bytes = readBytes(path)
  // This throws for a file whose bytes could not be written back as they are.
  decodeText(bytes, path)
  let text = decodeLeniently(bytes)
  const lineEnd = /\r\n|\r|\n/.exec(text)?.[0] ?? '\n'
  const codesAt = new Map<number, Set<string>>()
  for (const { line, acceptCode } of changes) {
    const position = commentPosition(path, text, line)
    codesAt.set(position, (codesAt.get(position) ?? new Set<string>()).add(acceptCode))
  }
  for (const [position, codes] of [...codesAt].sort(([a], [b]) => b - a)) {
    const indentation = /^[ \t]*/.exec(text.slice(position))?.[0] ?? ''
    text = text.slice(0, position) + indentation + acceptComment([...codes], reason) + lineEnd + text.slice(position)
  }
  return encodeLike(bytes, text)
}

/** The file is whole at every moment, and keeps its mode and any link to it. */
function replaceFile(path: string, content: Buffer): void {
  const temporary = `${realpathSync(path)}.${process.pid}.verieql`
  try {
    writeFileSync(temporary, content, { flag: 'wx' })
    chmodSync(temporary, statSync(path).mode)
    renameSync(temporary, realpathSync(path))
  } catch (error) {
    rmSync(temporary, { force: true })
    throw fileProblem(error, path)
  }
}

/** Returns the changes that it accepted. Throws a Problem, and writes nothing, if an id or the reason is wrong. */
export async function runAccept(
  project: ConfiguredProject,
  pool: Pool,
  options: AcceptOptions,
): Promise<AcceptedChange[]> {
  const reason = options.reason.replace(/[\s\p{Cc}]+/gu, ' ').trim()
  if (reason.replace('<reason>', '') === '') throw invalid('accept needs --reason TEXT: why the change is meant')
  if (reason.includes('*/')) throw invalid('the reason cannot hold "*/", which ends a comment')
  if (/\.\.[^.]/.test(options.ref ?? '')) throw invalid('accept writes to the working tree, so --base takes one commit')
  const changes = chosen(await runDiff(project, pool, options), options.ids)
  const edits = [...new Set(changes.map(({ file }) => file))].map((file) => {
    const path = resolve(project.cwd, file)
    const own = changes.filter((change) => change.file === file)
    return { path, content: withComments(path, own, reason) }
  })
  for (const { path, content } of edits) replaceFile(path, content)
  return changes
}
