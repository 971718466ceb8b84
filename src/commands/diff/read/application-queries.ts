import type { ExtractedQuery, Extractor, QueryOptions } from '../../../frontends/extractor.js'
import { mayHoldRule } from '../../../frontends/mentions.js'
import type { ConfiguredProject } from '../../../runtime/project/project.js'
import { textOf } from './versions.js'

/** A file's queries, but for those written inside a `defineRule` call: they never run, and `check` verifies them. */
export async function applicationQueries(
  project: ConfiguredProject,
  extractor: Extractor,
  file: string,
  options?: QueryOptions,
): Promise<ReturnType<Extractor['queries']>> {
  const found = extractor.queries(file, options)
  const text = textOf(project, file)
  if (!mayHoldRule(text)) return found
  const [{ ts }, { findAll, lineAt, methodOf }] = await Promise.all([
    import('ts-morph'),
    import('../../../host/project/syntax.js'),
  ])
  const rules = findAll(
    ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true),
    (node) => methodOf(node) === 'defineRule',
  )
  const isInRule = ({ line, enclosing }: ExtractedQuery): boolean =>
    enclosing !== '' && rules.some((rule) => lineAt(rule, rule.getStart()) <= line && line <= lineAt(rule, rule.end))
  return { ...found, queries: found.queries.filter((query) => !isInRule(query)) }
}
