// Changes that leave a query's SQL as it was, or out of sight, and may still change what it does. Each gives a warning.
import { ts } from 'ts-morph'
import { frontEndFor } from '../../../frontends/index.js'
import { declarationAround, qualifiedName } from '../../../host/code/declarations.js'
import { localBinding } from '../../../host/code/origins.js'
import { type CodeRoot, type CodeVersion, keyOf } from '../../../host/code/version.js'
import { findAll, isFunctionNode, lineAt, nameOf, selfAndAncestors } from '../../../host/project/syntax.js'
import { shownPath } from '../../../runtime/project/project.js'
import type { QueryMatch } from '../compare/match.js'
import type { Affected } from './affected.js'
import { differsOnlyInComputedValues } from './computed.js'
import type { Edits } from './edits.js'
import type { StoredQuery } from './queries.js'
import type { Versions } from './versions.js'

const MOST_NAMED_QUERIES = 3

interface Doubt {
  readonly query: StoredQuery
  /** The edits behind it. The queries that share one get one warning between them. */
  readonly causes: readonly string[]
  readonly reason: string
}

/** The code that the query rests on and that was not followed. For one that cannot be followed, all that leads to it. */
function rootsOf(version: CodeVersion, query: StoredQuery): CodeRoot[] {
  if (!query.refusal) return query.restsOn.flatMap((place) => version.nodeAt(place) ?? []).map((node) => ({ node }))
  return codeLeadingTo(version, query)
}

function codeLeadingTo(version: CodeVersion, query: StoredQuery): CodeRoot[] {
  const statement = query.statement && version.nodeAt(query.statement)
  if (!statement) return []
  if (statement === declarationAround(statement)) return [{ node: statement, goal: statement }]
  const outermost = selfAndAncestors(statement).findLast(isFunctionNode)
  const declaration = declarationAround(statement)
  // A builder that is stored may be added to anywhere in its function.
  const goal = query.isRun && outermost ? statement : (outermost?.body ?? statement)
  const isDirect = outermost && (outermost === declaration || outermost.parent === declaration)
  return [{ node: (isDirect ? outermost : declaration) ?? statement, goal }]
}

class Doubts {
  /** The declarations that get a result or a note of their own. An edit there needs no warning for their callers. */
  readonly #reported: ReadonlySet<string>

  constructor(
    private readonly versions: Versions,
    private readonly edits: Edits,
    reported: readonly (readonly [CodeVersion, StoredQuery])[],
  ) {
    this.#reported = new Set(reported.flatMap(([version, query]) => this.#ownKey(version, query) ?? []))
  }

  about(match: QueryMatch): Doubt | undefined {
    const { before, after } = match
    if (!before.refusal !== !after.refusal) return undefined
    const own = (reason: string): Doubt => ({
      query: after,
      causes: [`${after.file}#${after.enclosing} ${reason}`],
      reason,
    })
    if (!before.refusal && !after.refusal) {
      const whole = after.writtenWhole.length > before.writtenWhole.length ? after.writtenWhole.at(-1) : undefined
      if (whole !== undefined) {
        return own(
          `not verified: it now writes every field of \`${whole}\`, which may hold more than its type declares`,
        )
      }
      if (after.caveat !== undefined && before.caveat === undefined) return own(`not verified: ${after.caveat}`)
    }
    const editsIn = (roots: typeof rootsOf): ts.Node[] =>
      this.#editsBetween(roots(this.edits.before, before), roots(this.edits.after, after))
    const isRecomputed = differsOnlyInComputedValues(match)
    const all = [...editsIn(rootsOf), ...(isRecomputed ? editsIn(codeLeadingTo) : [])]
    const [edited] = all
    const causes = all.map(keyOf)
    if (isRecomputed && (!edited || keyOf(edited) === this.#ownKey(this.edits.after, after))) {
      const doubt = own('not verified: a value in it is now computed in another way, by code that is not followed')
      return { ...doubt, causes: [...doubt.causes, ...causes] }
    }
    if (!edited) return undefined
    if (!after.refusal) {
      const reason = `not verified: it may take a value from ${this.#shown(edited)}, which has changed, through code that is not followed`
      return { query: after, causes, reason }
    }
    const where = keyOf(edited) === this.#ownKey(this.edits.after, after) ? '' : ` with ${this.#shown(edited)}`
    return {
      query: after,
      causes,
      reason: `the query may have changed${where}, but cannot be followed: ${after.refusal.reason}`,
    }
  }

  /** The plugins in the config are those on the disk, for both versions, and others are not run at all. */
  aboutPlugins(file: string): Doubt | undefined {
    const names = frontEndFor(file)?.plugins
    const rootsIn = (version: CodeVersion, isList: boolean): CodeRoot[] => {
      const source = version.parse(file)
      if (![names?.option, ...(names?.methods ?? [])].some((name) => name && source?.text.includes(name))) return []
      if (!names || !source || (isList && (file === this.versions.after.configFile || !names.mayInstall(source.text))))
        return []
      const wanted = isList ? [names.option] : names.methods
      const isWanted = (node: ts.Node): boolean =>
        (ts.isObjectLiteralElementLike(node) || ts.isClassElement(node)) && wanted.includes(nameOf(node) ?? '')
      const localsOf = (node: ts.Node): ts.Node[] =>
        findAll(node, ts.isIdentifier).flatMap((name) => (isList && ts.isIdentifier(name) && localBinding(name)) || [])
      return findAll(source, isWanted)
        .flatMap((node) => [node, ...localsOf(node)])
        .map((node) => ({ node }))
    }
    for (const isList of [false, true]) {
      const [old, now] = [rootsIn(this.edits.before, isList), rootsIn(this.edits.after, isList)]
      const isNew = old.length === 0 && !(isList && this.edits.before.parse(file))
      const [root] = now
      const [edited] = root && !isNew ? this.#editsBetween(old, now) : []
      if (!root || !edited) continue
      const enclosing = qualifiedName(declarationAround(root.node) ?? root.node) || 'default'
      const reason = `not verified: ${this.#shown(edited)} has changed what a plugin does, which may change every query`
      const id = `${shownPath({ cwd: this.versions.after.root }, file)}#${enclosing}`
      const heading = { id, file, enclosing, place: 1, line: lineAt(root.node, root.node.getStart()), code: '' }
      return {
        query: { ...heading, kind: 'other', refusal: { verdict: 'unsupported', reason } },
        causes: [keyOf(edited)],
        reason,
      }
    }
    return undefined
  }

  #ownKey(version: CodeVersion, { statement }: StoredQuery): string | undefined {
    const node = statement && version.nodeAt(statement)
    const declaration = node && declarationAround(node)
    return declaration && keyOf(declaration)
  }

  /** The edited declarations that the later roots use, in a way that the earlier did not. */
  #editsBetween(before: readonly CodeRoot[], after: readonly CodeRoot[]): ts.Node[] {
    const isReported = (declaration: ts.Node): boolean => this.#reported.has(keyOf(declaration))
    const later = [...this.edits.after.behind(after, isReported)].flatMap(([text, node]) => {
      const declaration = declarationAround(node) ?? selfAndAncestors(node).findLast(ts.isClassDeclaration)
      return declaration && this.edits.edited.has(keyOf(declaration)) ? [{ text, declaration }] : []
    })
    if (later.length === 0) return []
    const earlier = this.edits.before.behind(before, isReported)
    return later.filter(({ text }) => !earlier.has(text)).map(({ declaration }) => declaration)
  }

  #shown(declaration: ts.Node): string {
    const place = `${shownPath(this.versions.after, declaration.getSourceFile().fileName)}:${lineAt(declaration, declaration.getStart())}`
    const name = declaration.getSourceFile().fileName.endsWith('.json') ? '' : qualifiedName(declaration)
    return name ? `\`${name}\` (${place})` : `the code at ${place}`
  }
}

function others(doubts: readonly Doubt[]): string {
  if (doubts.length === 0) return ''
  const ids = doubts.slice(0, MOST_NAMED_QUERIES).map(({ query }) => query.id)
  const rest = doubts.length > ids.length ? ` and ${doubts.length - ids.length} more` : ''
  return `. The same edit reaches ${ids.join(', ')}${rest}`
}

/**
 * The reason why each of some queries is not verified. A query in `changed` has a verdict, which its reason keeps from
 * being a pass. Of the others that one edit reaches, only the first is listed.
 */
export function unverifiedQueries(
  versions: Versions,
  { edits, matches, added, removed }: Affected,
  changed: ReadonlySet<StoredQuery>,
): Map<StoredQuery, string> {
  const doubts = new Doubts(versions, edits, [
    ...[...changed, ...added].map((query) => [edits.after, query] as const),
    ...removed.map((query) => [edits.before, query] as const),
  ])
  const reasons = new Map<StoredQuery, string>()
  let groups: Doubt[][] = []
  for (const doubt of [
    ...edits.files().map((file) => doubts.aboutPlugins(file)),
    ...matches.map((it) => doubts.about(it)),
  ]) {
    if (doubt && changed.has(doubt.query)) reasons.set(doubt.query, doubt.reason)
    else if (doubt) {
      const related = groups.filter((group) =>
        group.some(({ causes }) => causes.some((it) => doubt.causes.includes(it))),
      )
      groups = [...groups.filter((group) => !related.includes(group)), [...related.flat(), doubt]]
    }
  }
  for (const [first, ...rest] of groups) if (first) reasons.set(first.query, first.reason + others(rest))
  for (const query of changed) {
    if (!query.refusal && query.caveat !== undefined && !reasons.has(query))
      reasons.set(query, `not verified: ${query.caveat}`)
  }
  return reasons
}
