// The queries of one file in one version, as plain data that the cache keeps.
import type { ExtractedQuery, QueryOrigins, QuerySql } from '../../../frontends/extractor.js'
import { shownSide, type ExtractorFor } from '../../../runtime/project/code.js'
import { type ConfiguredProject, type Refusal, refusalOf } from '../../../runtime/project/project.js'
import type { Stamp } from '../../../runtime/project/sources.js'
import { textOf } from './versions.js'

export type StoredQuery = Pick<
  ExtractedQuery,
  'id' | 'file' | 'enclosing' | 'place' | 'line' | 'kind' | 'statement' | 'isRun'
> & {
  /** The lines that it is written on. */
  readonly code: string
} & ((QuerySql & QueryOrigins & { readonly refusal?: undefined }) | { readonly refusal: Refusal })

export type FollowedQuery = StoredQuery & QuerySql & QueryOrigins

export interface FileQueries {
  readonly queries: readonly StoredQuery[]
  /** Every file that was read or looked for on the way. */
  readonly files: readonly string[]
}

/** Whether it stands for a whole file that could not be parsed. */
export function isBrokenFile({ id, enclosing, refusal }: StoredQuery): boolean {
  return refusal !== undefined && enclosing === '' && !/\.\w+#/.test(id)
}

function plain(project: ConfiguredProject, { endLine, ...query }: ExtractedQuery): StoredQuery {
  const lines = textOf(project, query.file).split('\n')
  const code = lines.slice(query.line - 1, endLine).join('\n')
  if (!query.problem) return { ...query, code, side: shownSide(project, query.side) }
  const { problem, ...heading } = query
  return { ...heading, code, refusal: refusalOf(project, problem) }
}

/** The cache keeps two versions of a file. Either can serve either side: today's `after` is tomorrow's `before`. */
const slots = ['before', 'after'] as const

export class QueryReader {
  constructor(
    private readonly project: ConfiguredProject,
    private readonly slot: (typeof slots)[number],
    /** A cache key for all that decides a file's queries, besides the files that are read for them. */
    private readonly settingsKey: unknown,
    private readonly extractor: ExtractorFor,
    /** Where the declarations to read start in a file. Undefined for all. */
    private readonly selection: (file: string) => readonly number[] | undefined,
  ) {}

  /** What an earlier run found, if it still holds. */
  recall(file: string, inFull: readonly number[] = []): FileQueries | undefined {
    const { cache, sources } = this.project
    for (const slot of slots) {
      const kept = cache.read(this.#key(slot, file, inFull)) as { queries: StoredQuery[]; stamp: Stamp } | undefined
      if (kept && sources.isCurrent(kept.stamp)) return { queries: kept.queries, files: Object.keys(kept.stamp.files) }
    }
    return undefined
  }

  /** A query with many forms has only a sample of them, unless its line is among `inFull`. */
  async read(file: string, inFull: readonly number[] = []): Promise<FileQueries> {
    const kept = this.recall(file, inFull)
    if (kept) return kept
    const {
      queries: extracted,
      read,
      missed,
    } = (await this.extractor(file)).queries(file, {
      withoutRules: true,
      only: this.selection(file),
      sample: (line) => !inFull.includes(line),
    })
    const queries = extracted.map((query) => plain(this.project, query))
    const stamp = this.project.sources.stamp({ read: [file, ...read], missed })
    this.project.cache.write(this.#key(this.slot, file, inFull), { queries, stamp })
    return { queries, files: Object.keys(stamp.files) }
  }

  #key(slot: string, file: string, inFull: readonly number[]): unknown {
    return ['queries', slot, inFull, this.selection(file), this.settingsKey, this.project.cwd, this.project.root, file]
  }
}
