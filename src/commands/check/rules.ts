// Finds the declared rules of a project, each as a pair that is ready to verify.
import type { ExtractedRule } from '../../frontends/extractor.js'
import type { Pair } from '../../core/pair/pair.js'
import { includedFiles, lazyExtractor, shownSide, mayHoldRule, writersIn } from '../../runtime/project/code.js'
import {
  type ConfiguredDatabase,
  type ConfiguredProject,
  type Refusal,
  refusalOf,
  remember,
  shownPath,
} from '../../runtime/project/project.js'
import { type DatabaseSchema, databaseSchema } from '../../runtime/project/schema-files.js'

interface RuleHeading {
  readonly id: string
  /** The rule's file, relative to the working directory. */
  readonly file: string
  readonly line: number
  readonly expect?: 'refuted'
}

type Refused = { readonly refusal: Refusal }
type DeclaredRule = RuleHeading &
  (Refused | { readonly pair: Omit<Pair, 'schema'>; readonly bound?: number; readonly ddl?: string })

export type FoundRule = RuleHeading & {
  /** The files that the rule depends on, as several lists so that the rules of one file can share them. */
  readonly dependencies: readonly (readonly string[])[]
} & (Refused | { readonly pair: Pair; readonly bound?: number; readonly notes: readonly string[] })

function declared(project: ConfiguredProject, rule: ExtractedRule): DeclaredRule {
  const { id, line, expect } = rule
  const file = shownPath(project, rule.file)
  const heading = { id: id === rule.file ? file : id, file, line, expect }
  if (rule.problem) return { ...heading, refusal: refusalOf(project, rule.problem) }
  const [before, after] = [shownSide(project, rule.pair.before), shownSide(project, rule.pair.after)]
  return { ...heading, pair: { ...rule.pair, file, line, before, after }, bound: rule.bound, ddl: rule.schema }
}

function withSchema(
  rule: DeclaredRule,
  files: readonly string[],
  database: ConfiguredDatabase,
  schema: DatabaseSchema,
): FoundRule {
  if ('refusal' in rule) return { ...rule, dependencies: [files] }
  const { ddl, pair, bound, ...heading } = rule
  if (ddl !== undefined) {
    const own = {
      dialect: database.dialect,
      connection: database.connection,
      files: [{ file: `the schema of ${rule.id}`, text: ddl }],
    }
    return { ...heading, bound, pair: { ...pair, schema: own }, notes: [], dependencies: [files] }
  }
  const dependencies = [files, schema.files]
  if (schema.refusal) return { ...heading, refusal: schema.refusal, dependencies }
  const assumptions = [...database.assumptions, ...(pair.assumptions ?? [])]
  return { ...heading, bound, pair: { ...pair, schema: schema.source, assumptions }, notes: schema.notes, dependencies }
}

function refuseDuplicates(rules: readonly FoundRule[]): FoundRule[] {
  const firsts = new Map<string, FoundRule>()
  return rules.map((rule) => {
    const { id, file, line, dependencies } = rule
    const first = firsts.get(id)
    if (!first) {
      firsts.set(id, rule)
      return rule
    }
    const reason = `${file}:${line}: the name "${id}" is already used by the rule at ${first.file}:${first.line}`
    return {
      id,
      file,
      line,
      refusal: { verdict: 'invalid', reason },
      dependencies: [...dependencies, ...first.dependencies],
    }
  })
}

async function rulesOf(
  project: ConfiguredProject,
  database: ConfiguredDatabase,
  onMiss?: () => void,
  onlyFile?: string,
): Promise<FoundRule[]> {
  const paths = includedFiles(project, database).filter((file) => file === (onlyFile ?? file))
  if (onlyFile !== undefined && paths.length === 0) return []
  const extractor = lazyExtractor(project, database, onMiss)
  const found: { value: DeclaredRule[]; files: string[] }[] = []
  for (const file of paths) {
    if (!mayHoldRule(project, file)) continue
    const entry = await remember(
      project,
      ['rules', database.compilerKey, writersIn(project, database), project.cwd, project.root, file],
      async () => {
        const { rules, read, missed } = (await extractor(file)).rules(file)
        return { value: rules.map((rule) => declared(project, rule)), read: [file, ...read], missed }
      },
    )
    found.push(entry)
  }
  const schema = await databaseSchema(project, database)
  return refuseDuplicates(
    found.flatMap(({ value, files }) => value.map((rule) => withSchema(rule, files, database, schema))),
  )
}

/**
 * The declared rules, by database, file and line. `onMiss` is called before a file that is not in the cache is read.
 */
export async function findRules(
  project: ConfiguredProject,
  onMiss?: () => void,
  onlyFile?: string,
): Promise<FoundRule[]> {
  const found: { name: string; rule: FoundRule }[] = []
  const owners = new Map<string, Set<string>>()
  for (const database of project.databases) {
    for (const rule of await rulesOf(project, database, onMiss, onlyFile)) {
      found.push({ name: database.name, rule })
      owners.set(rule.id, (owners.get(rule.id) ?? new Set<string>()).add(database.name))
    }
  }
  // A file may be included for several databases, to check its rules in each dialect.
  return found.map(({ name, rule }) =>
    owners.get(rule.id)?.size === 1 ? rule : { ...rule, id: `${rule.id} (${name})` },
  )
}
