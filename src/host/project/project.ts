// The source files that the evaluator reads, with the query builder that they use.
import type { ts } from 'ts-morph'
import { Problem } from '../../core/problem.js'
import { ReferenceFinder } from '../code/references.js'
import type { QueryBuilder } from '../query-builder.js'
import { SourceModules } from './modules.js'
import type { SourceReader } from './reader.js'

export class SourceProject extends SourceModules {
  readonly references: ReferenceFinder = new ReferenceFinder(this)
  /** Whether some code changes a field. Finding out searches many files, and each read of the field asks. */
  readonly changedFields = this.reader.remember<boolean>()

  constructor(
    reader: SourceReader,
    readonly builder: QueryBuilder,
    /** The files that may change an object which another file declares. */
    private readonly writers: readonly string[] = [],
  ) {
    super(reader, [builder.packageName, 'verieql'])
  }

  writersMentioning(name: string): ts.SourceFile[] {
    return this.writers.flatMap((path) => {
      try {
        return this.reader.read(path)?.includes(name) ? [this.parse(path)] : []
      } catch (error) {
        // A file that does not parse never runs.
        if (error instanceof Problem) return []
        throw error
      }
    })
  }
}
