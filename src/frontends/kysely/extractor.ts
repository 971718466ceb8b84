// Reads rules and queries out of TypeScript without running it. The evaluator follows the code with unknowns for its inputs
// and records its calls on Kysely. `build/` then makes those calls on the real Kysely, once for each form of the SQL.
import { relative, sep } from 'node:path'
import type { ts } from 'ts-morph'
import { Problem } from '../../core/problem.js'
import { loadKysely } from './build/kysely.js'
import { createKyselyRuntime } from './build/side.js'
import { asProblem } from '../../host/evaluate/evaluator.js'
import type { Extractor } from '../extractor.js'
import { SourceProject } from '../../host/project/project.js'
import { disk, SourceReader } from '../../host/project/reader.js'
import { builderSetupOf, ProgramReader } from './programs/functions.js'
import { QueryFinder } from './queries/query-finder.js'
import { definedRules, outsideRules } from './rules/define-rule-calls.js'
import { annotatedRules } from './rules/equivalent-to.js'
import { programsBy } from './rules/whole-functions.js'
import { callsIn, failedStatement, type MigrationCall } from './statements.js'
import type { KyselyOptions } from './index.js'
import type { Dependencies } from '../../host/project/files.js'
import { kyselyBuilderFor } from './builder.js'

export interface KyselyExtractor extends Extractor {
  /**
   * Calls every function of this name that the file exports, with a `db`: `export function up`, and the `up` of an
   * exported object or class. `owner` names that export, or its key in an exported record of such objects.
   */
  statements(
    file: string,
    functionName: string,
  ): Dependencies & {
    readonly calls: readonly MigrationCall[]
  }
}

export async function createExtractor({
  root,
  dialect,
  plugins = [],
  files = disk,
  writers,
}: KyselyOptions): Promise<KyselyExtractor> {
  const runtime = createKyselyRuntime(await loadKysely(root), dialect, plugins)
  const reader = new SourceReader(files)
  const project = new SourceProject(reader, kyselyBuilderFor(dialect), writers)

  function read<T>(
    path: string,
    work: (file: ts.SourceFile) => T[],
    failed: (problem: Problem, line: number) => T,
  ): T[] {
    let file: ts.SourceFile | undefined
    try {
      file = project.parse(path)
      return work(file)
    } catch (error) {
      const problem = file ? asProblem(error, file) : error
      if (!(problem instanceof Problem)) throw problem
      return [failed(problem, (problem.place?.file === path ? problem.place.line : undefined) ?? 1)]
    }
  }

  // Each question gets a reader of its own, so that all the files behind an answer are tracked.
  const withPrograms = <T>(path: string, work: (programs: ProgramReader, file: ts.SourceFile) => T[]): T[] =>
    read<T[]>(
      path,
      (file) => [work(new ProgramReader(project, root), file)],
      () => [],
    ).flat()

  return {
    functions: {
      builder: builderSetupOf(root, plugins),
      list: (path, within) =>
        reader.track(() => ({ functions: withPrograms(path, (programs, file) => programs.functionsOf(file, within)) })),
      program: (path, id) =>
        reader.track(() => ({ program: withPrograms(path, (programs, file) => [programs.programNamed(file, id)])[0] })),
    },
    rules: (path) =>
      reader.track(() => ({
        rules: read(
          path,
          (file) => {
            const programsOf = programsBy(new ProgramReader(project, root), builderSetupOf(root, plugins))
            const rules = [definedRules, annotatedRules].flatMap((find) => find(runtime, project, file, programsOf))
            return rules.sort((a, b) => a.line - b.line)
          },
          (problem, line) => ({ id: relativeId(root, path), file: path, line, problem }),
        ),
      })),
    queries: (path, options = {}) =>
      reader.track(() => ({
        queries: read(
          path,
          (file) => {
            const queries = new QueryFinder(runtime, project, options).queriesOf(file, relativeId(root, path))
            return options.withoutRules ? outsideRules(file, queries) : queries
          },
          (problem, line) => ({
            id: relativeId(root, path),
            file: path,
            enclosing: '',
            place: 1,
            line,
            endLine: line,
            kind: 'other',
            problem,
          }),
        ),
      })),
    statements: (path, functionName) =>
      reader.track(() => ({
        calls: read(
          path,
          (file) => callsIn(runtime, project, file, functionName),
          (problem) => ({ statements: [failedStatement(problem, path)] }),
        ),
      })),
  }
}

function relativeId(root: string, path: string): string {
  return relative(root, path).split(sep).join('/')
}
