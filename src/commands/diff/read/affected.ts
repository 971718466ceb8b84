// Reads both versions of the queries that an edited declaration reaches, and no others.
import { DB_CLASSES } from '../../../frontends/index.js'
import { applicationFiles, lazyExtractor, mayHoldQuery, writersIn } from '../../../runtime/project/code.js'
import type { ConfiguredDatabase } from '../../../runtime/project/project.js'
import { withAllForms } from '../compare/forms.js'
import { type Matching, matchQueries } from '../compare/match.js'
import type { Edits } from './edits.js'
import { type FileQueries, isBrokenFile, type StoredQuery, QueryReader } from './queries.js'
import type { Versions } from './versions.js'

export interface Affected extends Matching {
  /** Files that cannot be parsed now. Their earlier queries are left out, since they may well be there still. */
  readonly broken: readonly StoredQuery[]
  /** For each of the files that are compared, those that its queries rest on in either version. */
  readonly dependencies: ReadonlyMap<string, readonly string[]>
  readonly edits: Edits
}

/** `onQueries` is called when some query is about to be read, so that what verifies it can start meanwhile. */
export async function affectedQueries(
  versions: Versions,
  database: ConfiguredDatabase,
  onQueries: () => void,
): Promise<Affected> {
  const included = {
    before: new Set(applicationFiles(versions.before, database)),
    after: new Set(applicationFiles(versions.after, database)),
  }
  const { Edits } = await import('./edits.js')
  const edits = new Edits(versions, [...new Set([...included.after, ...included.before])], DB_CLASSES)

  const readerOf = (slot: 'before' | 'after'): QueryReader => {
    const project = versions[slot]
    const key = [database.compilerKey, writersIn(project, database)]
    const onLoad = (): void => {
      if (edits.files().some((file) => mayHoldQuery(project, file))) onQueries()
    }
    return new QueryReader(project, slot, key, lazyExtractor(project, database, onLoad), (file) =>
      edits.reachedIn(slot, file),
    )
  }
  const [earlier, later] = [readerOf('before'), readerOf('after')]
  const read = async (slot: 'before' | 'after', files: readonly string[]): Promise<Map<string, FileQueries>> => {
    const found = new Map<string, FileQueries>()
    for (const file of files.filter((each) => included[slot].has(each))) {
      const isReadable = edits[slot].parse(file) !== undefined || mayHoldQuery(versions[slot], file)
      if (isReadable && edits.reachedIn(slot, file)?.length !== 0)
        found.set(file, await (slot === 'before' ? earlier : later).read(file))
    }
    return found
  }
  const queriesIn = (files: Map<string, FileQueries>): StoredQuery[] =>
    [...files.values()].flatMap(({ queries }) => queries)

  const after = await read('after', edits.files())
  const broken = queriesIn(after).filter(isBrokenFile)
  const before = await read(
    'before',
    edits.files().filter((file) => !broken.some((query) => query.file === file)),
  )
  const dependencies = new Map(
    [...after].map(([file, { files }]) => [file, [...new Set([...files, ...(before.get(file)?.files ?? [])])]]),
  )
  const isWhole = (query: StoredQuery): boolean => !isBrokenFile(query)
  const matching = matchQueries(queriesIn(before).filter(isWhole), queriesIn(after).filter(isWhole))
  const matches = await withAllForms(matching.matches, earlier, later)
  return { ...matching, matches, broken, dependencies, edits }
}
