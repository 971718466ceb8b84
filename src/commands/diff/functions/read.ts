// Pairs the two versions of each function in the files that a change reaches.
import type { BuilderSetup, Program } from '../../../core/program/program.js'
import type { ExtractedFunction } from '../../../frontends/extractor.js'
import { applicationFiles, type ExtractorFor, lazyExtractor } from '../../../runtime/project/code.js'
import { type ConfiguredDatabase, type ConfiguredProject, remember } from '../../../runtime/project/project.js'
import type { Affected } from '../read/affected.js'
import type { Versions } from '../read/versions.js'

export interface FunctionPair {
  readonly before: ExtractedFunction
  readonly after: ExtractedFunction
}

interface Located {
  readonly file: string
  readonly line: number
}

/** The innermost function that a place is in. */
export function functionAt(
  functions: readonly ExtractedFunction[],
  { file, line }: Located,
): ExtractedFunction | undefined {
  return functions.findLast((each) => each.file === file && each.line <= line && line <= each.endLine)
}

class FunctionReader {
  private readonly extractor: ExtractorFor

  constructor(
    private readonly project: ConfiguredProject,
    private readonly slot: 'before' | 'after',
    private readonly database: ConfiguredDatabase,
  ) {
    this.extractor = lazyExtractor(project, database)
  }

  async functions(edits: Affected['edits']): Promise<ExtractedFunction[]> {
    const included = new Set(applicationFiles(this.project, this.database))
    const found: ExtractedFunction[] = []
    for (const file of edits.files().filter((each) => included.has(each))) {
      const within = edits.reachedIn(this.slot, file)
      if (within?.length === 0) continue
      const { value } = await remember(this.project, this.key([file, within]), async () => {
        const {
          functions = [],
          read = [],
          missed = [],
        } = (await this.extractor(file)).functions?.list(file, within) ?? {}
        return { value: functions, read: [file, ...read], missed }
      })
      found.push(...value)
    }
    return found
  }

  async program({ file, id }: ExtractedFunction): Promise<{ program?: Program; builder?: BuilderSetup }> {
    const { value } = await remember(this.project, this.key(id), async () => {
      const { functions } = await this.extractor(file)
      const { program, read = [], missed = [] } = functions?.program(file, id) ?? {}
      return { value: { program, builder: functions?.builder }, read: [file, ...read], missed }
    })
    return value
  }

  private key(subject: unknown): unknown {
    return ['functions', this.slot, this.database.compilerKey, this.project.root, subject]
  }
}

export interface ChangedFunctions {
  readonly before: readonly ExtractedFunction[]
  readonly after: readonly ExtractedFunction[]
  readonly pairs: readonly FunctionPair[]
  readonly readers: Record<'before' | 'after', Pick<FunctionReader, 'program'>>
}

export async function changedFunctions(
  versions: Versions,
  database: ConfiguredDatabase,
  affected: Affected,
): Promise<ChangedFunctions> {
  const readers = {
    before: new FunctionReader(versions.before, 'before', database),
    after: new FunctionReader(versions.after, 'after', database),
  }
  const [before, after] = [
    await readers.before.functions(affected.edits),
    await readers.after.functions(affected.edits),
  ]
  const [earlier, later] = [before, after].map((all) => new Map(all.map((each) => [each.id, each])))
  // A function that has moved, or has another name, is found by its queries.
  const formerSelf = (now: ExtractedFunction): ExtractedFunction | undefined =>
    affected.matches
      .flatMap((match) =>
        !match.ambiguous && functionAt(after, match.after) === now ? (functionAt(before, match.before) ?? []) : [],
      )
      .find(
        ({ id, enclosing, signature }) =>
          !later?.has(id) && (signature === now.signature || enclosing === now.enclosing),
      )
  const pairs = after.flatMap((now) => {
    const old = earlier?.get(now.id) ?? formerSelf(now)
    return old ? [{ before: old, after: now }] : []
  })
  return { before, after, pairs, readers }
}
