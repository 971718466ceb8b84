// Reads rules and queries out of TypeScript without running it. `evaluate` follows the code with unknowns for its inputs
// and records its calls on Kysely. `build` then makes those calls on the real Kysely, once for each form of the SQL.
import { relative, sep } from 'node:path'
import type { ts } from 'ts-morph'
import { Problem } from '../core/problem.js'
import { loadKysely } from './kysely/build/kysely.js'
import { createWorkbench } from './kysely/build/side.js'
import { asProblem } from '../host/evaluate/evaluator.js'
import type { Extractor, ExtractorOptions } from './extractor.js'
import { Project } from '../host/project/project.js'
import { disk, Reader } from '../host/project/reader.js'
import { Scan } from './queries/scan.js'
import { definedRules } from './rules/define-rule-calls.js'
import { annotatedRules } from './rules/equivalent-to.js'
import { callsIn, failedStatement } from './statements.js'

export type * from './extractor.js'
export { alignQueries } from './labels.js'

export async function createExtractor({
  root,
  dialect,
  plugins = [],
  files = disk,
}: ExtractorOptions): Promise<Extractor> {
  const bench = createWorkbench(await loadKysely(root), dialect, plugins)
  const reader = new Reader(files)
  const project = new Project(reader)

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

  return {
    rules: (path) =>
      reader.track(() => ({
        rules: read(
          path,
          (file) =>
            [...definedRules(bench, project, file), ...annotatedRules(bench, project, file)].sort(
              (a, b) => a.line - b.line,
            ),
          (problem, line) => ({ id: relativeId(root, path), file: path, line, problem }),
        ),
      })),
    queries: (path, options = {}) =>
      reader.track(() => ({
        queries: read(
          path,
          (file) => new Scan(bench, project, options).queriesOf(file, relativeId(root, path)),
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
          (file) => callsIn(bench, project, file, functionName),
          (problem) => ({ statements: [failedStatement(problem, path)] }),
        ),
      })),
  }
}

function relativeId(root: string, path: string): string {
  return relative(root, path).split(sep).join('/')
}
