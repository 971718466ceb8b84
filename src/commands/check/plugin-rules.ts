// A Kysely plugin as a rewrite rule: each query that it changes, without the plugin and with it.
import type { KyselyPlugin } from 'kysely'
import type { ExtractedQuery, Extractor } from '../../frontends/extractor.js'
import { alignQueries } from '../../frontends/labels.js'
import type { Pair } from '../../core/pair/pair.js'
import { extractorOptions, includedFiles, shownSide, mayHoldQuery } from '../../runtime/project/code.js'
import {
  type ConfiguredDatabase,
  type ConfiguredProject,
  type Refusal,
  refusalOf,
  remember,
  shownPath,
} from '../../runtime/project/project.js'
import type { FoundRule } from './rules.js'
import { databaseSchema } from '../../runtime/project/schema-files.js'
import { keyOfPaths } from '../diff/compare/sides.js'
import { KYSELY, type KyselyOptions } from '../../frontends/kysely/index.js'

type Rewrite = { readonly id: string; readonly file: string; readonly line: number } & (
  { readonly refusal: Refusal } | { readonly sides: Pick<Pair, 'inputs' | 'before' | 'after'> }
)

/** What a plugin did to one query. */
type PluginEffect = Rewrite | 'none' | 'not followed'

export interface PluginRules {
  readonly rules: FoundRule[]
  readonly notes: string[]
}

/** The extractor tries more forms of a query for some classes of plugin, and must do so on both sides. */
function switchedOff(plugin: KyselyPlugin): KyselyPlugin {
  const transformQuery: KyselyPlugin['transformQuery'] = ({ node }) => node
  return Object.create(plugin, { transformQuery: { value: transformQuery } }) as KyselyPlugin
}

/** Without the plugin, and with it: at its place if it is among the application's `plugins`, and else after those. */
async function extractorsFor(
  project: ConfiguredProject,
  database: ConfiguredDatabase,
  name: string,
): Promise<[Extractor, Extractor]> {
  const { databases } = await project.liveSettings()
  const tested = databases.find((each) => each.name === database.name)?.pluginsUnderTest[name]
  const options = await extractorOptions(project, database)
  const own = options.plugins ?? []
  const isTested = (plugin: KyselyPlugin): boolean => plugin === tested
  const plugins = tested && !own.some(isTested) ? [...own, tested] : own
  const open = (list: readonly KyselyPlugin[]): Promise<Extractor> => {
    const withList: KyselyOptions = { ...options, plugins: list }
    return KYSELY.open(withList)
  }
  const without = plugins.map((plugin) => (isTested(plugin) ? switchedOff(plugin) : plugin))
  return [await open(without), await open(plugins)]
}

function effectOn(
  project: ConfiguredProject,
  original: ExtractedQuery | undefined,
  rewritten: ExtractedQuery,
): PluginEffect {
  if (!original || original.problem) return 'not followed'
  const heading = { id: original.id, file: shownPath(project, original.file), line: original.line }
  if (rewritten.problem) return { ...heading, refusal: refusalOf(project, rewritten.problem) }
  if (keyOfPaths(original.side.paths) === keyOfPaths(rewritten.side.paths)) return 'none'
  const { inputs, before, after } = alignQueries(original, rewritten)
  return { ...heading, sides: { inputs, before: shownSide(project, before), after: shownSide(project, after) } }
}

async function rulesOf(
  project: ConfiguredProject,
  database: ConfiguredDatabase,
  plugin: ConfiguredDatabase['testedPlugins'][number],
  onMiss?: () => void,
): Promise<PluginRules> {
  let extractors: Promise<[Extractor, Extractor]> | undefined
  const effects: { effect: PluginEffect; files: string[] }[] = []
  for (const file of includedFiles(project, database).filter(
    (each) => KYSELY.readsFile(each) && mayHoldQuery(project, each),
  )) {
    const key = ['plugin', plugin, database.compilerKey, project.cwd, project.root, file]
    const { value, files } = await remember(project, key, async () => {
      onMiss?.()
      const [plain, plugged] = await (extractors ??= extractorsFor(project, database, plugin.name))
      const original = plain.queries(file, { withoutRules: true })
      const rewritten = plugged.queries(file, { withoutRules: true })
      const value = rewritten.queries.map((query, index) => effectOn(project, original.queries[index], query))
      return { value, read: [file, ...original.read], missed: original.missed }
    })
    effects.push(...value.map((effect) => ({ effect, files })))
  }

  const schema = await databaseSchema(project, database)
  const title = database.name ? `${plugin.name} (${database.name})` : plugin.name
  const rules = effects.flatMap(({ effect, files }): FoundRule[] => {
    if (typeof effect === 'string') return []
    const heading = { id: `${title}: ${effect.id}`, file: effect.file, line: effect.line }
    const dependencies = [files, schema.files]
    if ('refusal' in effect) return [{ ...heading, dependencies, refusal: effect.refusal }]
    if (schema.refusal) return [{ ...heading, dependencies, refusal: schema.refusal }]
    const { assumptions } = database
    const pair: Pair = {
      ...heading,
      ...effect.sides,
      schema: schema.source,
      matchColumns: 'name',
      assumptions,
      beforeMayBeRejected: true,
    }
    return [{ ...heading, dependencies, pair, notes: schema.notes }]
  })
  const { length: missed } = effects.filter(({ effect }) => effect === 'not followed')
  const rest = missed > 0 ? `; ${missed} more could not be followed, and verieql scan says why` : ''
  return { rules, notes: [`the plugin ${title} changes ${rules.length} of ${effects.length - missed} queries${rest}`] }
}

/** One rule for each query that a plugin under test changes. `onMiss` is called before a file that changed is read. */
export async function findPluginRules(project: ConfiguredProject, onMiss?: () => void): Promise<PluginRules> {
  const found: PluginRules[] = []
  for (const database of project.databases) {
    for (const plugin of database.testedPlugins) found.push(await rulesOf(project, database, plugin, onMiss))
  }
  return { rules: found.flatMap(({ rules }) => rules), notes: found.flatMap(({ notes }) => notes) }
}
