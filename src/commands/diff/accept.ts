// The comment that accepts a change: `// verieql-accept 5f0c21ab: the reason`.
import { FAILED_ASSERTION, type Path } from '../../core/pair/pair.js'
import type { QuerySql } from '../../frontends/extractor.js'
import { digest } from '../../runtime/cache.js'
import { type ConfiguredProject, shownPath } from '../../runtime/project/project.js'
import { keyOfPaths } from './compare/sides.js'
import { textOf, type Versions } from './read/versions.js'

const comment = /(?:\/\/|\/\*+|^\s*\*)\s*verieql-accept\b([^:]*):?(.*?)(?:\*\/.*)?$/
const placeholder = '<reason>'

interface Comment {
  readonly place: string
  readonly codes: readonly string[]
  readonly reason: string
}

/** A digest of the function's name and its new query, so that a comment accepts this version and no other. */
export function acceptCode(enclosing: string, { side, namedPaths }: Pick<QuerySql, 'side' | 'namedPaths'>): string {
  return digest(`${enclosing}\n${keyOfPaths(withPlainConstants(withoutAssertions(namedPaths ?? side.paths)))}`).slice(
    0,
    8,
  )
}

/** A bigint or an object has the code of its digits or its JSON text, as it had in version 0.1.0. */
function withPlainConstants(paths: readonly Path[]): readonly Path[] {
  return JSON.parse(JSON.stringify(paths, (key, value: unknown) => (key === 'from' ? undefined : value))) as Path[]
}

/** A query with one form has the same code with and without assertions before it, as it had in version 0.1.0. */
function withoutAssertions(paths: readonly Path[]): readonly Path[] {
  const [only, other] = paths.filter(({ outcome }) => !('throws' in outcome) || outcome.throws !== FAILED_ASSERTION)
  return only && !other && paths.length > 1 ? [{ ...only, when: { kind: 'constant', value: true } }] : paths
}

export function acceptComment(codes: readonly string[], reason: string): string {
  return `// verieql-accept ${codes.join(' ')}: ${reason}`
}

export function howToAccept(code: string): string {
  return `If the change is meant, add this comment above the query: ${acceptComment([code], placeholder)}`
}

function commentsIn(project: ConfiguredProject, files: readonly string[]): Comment[] {
  return files.flatMap((file) => {
    const text = textOf(project, file)
    if (!text.includes('verieql-accept')) return []
    return text.split('\n').flatMap((line, index) => {
      const [, codes, reason = ''] = comment.exec(line) ?? []
      if (codes === undefined) return []
      const place = `${shownPath(project, file)}:${index + 1}`
      return [{ place, codes: codes.match(/\b[\da-f]{8}\b/g) ?? [], reason: reason.replace(placeholder, '').trim() }]
    })
  })
}

/**
 * The accept comments that the change adds. Those that were already there accepted an earlier change, and do not
 * count.
 */
export class Acceptances {
  readonly #comments: Comment[]
  readonly #used = new Set<Comment>()

  constructor({ before, after, changedCode }: Versions) {
    const keyOf = ({ codes, reason }: Comment): string => `${codes.join()} ${reason}`
    const spent = commentsIn(before, changedCode).map(keyOf)
    this.#comments = commentsIn(after, changedCode).filter((each) => {
      const index = spent.indexOf(keyOf(each))
      return index < 0 || spent.splice(index, 1).length === 0
    })
  }

  reasonFor(code: string): string | undefined {
    const found = this.#comments.filter(({ codes, reason }) => codes.includes(code) && reason !== '')
    for (const each of found) this.#used.add(each)
    return found[0]?.reason
  }

  /** Why each comment that nothing has used so far has no effect. */
  notes(): string[] {
    return this.#comments
      .filter((each) => !this.#used.has(each))
      .map(({ place, codes, reason }) => {
        const lack = codes.length === 0 ? 'the code that the report gives for the change' : reason ? '' : 'a reason'
        return `${place}: the verieql-accept comment ${lack ? `needs ${lack}` : 'fits no changed query as it is now'}`
      })
  }
}
