// The queries of one version that may use a changed part of the schema.
import type { Side, SqlPart } from '../../../core/pair/pair.js'
import { ImportGraph } from '../../../host/project/import-graph.js'
import { applicationFiles, lazyExtractor, mayHoldQuery, writersIn } from '../../../runtime/project/code.js'
import type { ConfiguredDatabase, ConfiguredProject } from '../../../runtime/project/project.js'
import { type FileQueries, type FollowedQuery, QueryReader } from '../read/queries.js'

/** The text of all its forms, without the parameters. */
export function sqlTextOf({ paths }: Side): string {
  const write = (part: SqlPart): string =>
    typeof part === 'string' ? part : part.kind === 'guarded' ? part.parts.map(write).join('') : ' ? '
  return paths.map(({ outcome }) => ('sql' in outcome ? outcome.sql.map(write).join('') : '')).join('\n')
}

export class VersionQueries {
  readonly #reader: QueryReader

  constructor(
    private readonly project: ConfiguredProject,
    private readonly database: ConfiguredDatabase,
    slot: 'before' | 'after',
  ) {
    const key = [database.compilerKey, writersIn(project, database)]
    this.#reader = new QueryReader(project, slot, key, lazyExtractor(project, database), () => undefined)
  }

  /** The files that can both reach a query and get one of the names, from their own text or from an import. */
  filesNaming(mentions: (text: string) => boolean): string[] {
    const { project } = this
    const included = applicationFiles(project, this.database)
    const imports = new ImportGraph(project.sources, included)
    const reaching = (test: (file: string) => boolean): Set<string> =>
      new Set(imports.files().flatMap((file) => (test(file) ? [...imports.importersOf(file)] : [])))
    const withQuery = reaching((file) => mayHoldQuery(project, file))
    const withName = reaching((file) => project.sources.matches(file, mentions))
    return included.filter((file) => withQuery.has(file) && withName.has(file))
  }

  /** A query with many forms has a sample of them, which takes each branch both ways. */
  read(file: string): Promise<FileQueries> {
    return this.#reader.read(file)
  }

  /** Undefined if it has too many forms to build. */
  async inFull(query: FollowedQuery): Promise<FollowedQuery | undefined> {
    if (query.recipe === undefined) return query
    const whole = (await this.#reader.read(query.file, [query.line])).queries.find(({ id }) => id === query.id)
    return whole?.refusal ? undefined : whole
  }
}
