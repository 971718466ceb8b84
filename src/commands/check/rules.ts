// Finds the declared rules of a project, each as a pair that is ready to verify.
import type { ExtractedRule } from '../../frontends/extractor.js'
import type { Assumption, Pair } from '../../core/pair/pair.js'
import type { ProgramPair } from '../../core/program/program.js'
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

/** With `programs`, the refusal stands only if the sides cannot be compared as whole functions either. */
type Refused<Programs> = { readonly refusal: Refusal; readonly programs?: Programs; readonly bound?: number }
type DeclaredRule = RuleHeading & { readonly ddl?: string } & (
    Refused<Omit<ProgramPair, 'schema'>> | { readonly pair: Omit<Pair, 'schema'>; readonly bound?: number }
  )

export type FoundRule = RuleHeading & {
  /** The files that the rule depends on, as several lists so that the rules of one file can share them. */
  readonly dependencies: readonly (readonly string[])[]
} & (Refused<ProgramPair> | { readonly pair: Pair; readonly bound?: number; readonly notes: readonly string[] })

function declared(project: ConfiguredProject, rule: ExtractedRule): DeclaredRule {
  const { id, line, expect } = rule
  const file = shownPath(project, rule.file)
  const heading = { id: id === rule.file ? file : id, file, line, expect }
  if (rule.problem)
    return {
      ...heading,
      refusal: refusalOf(project, rule.problem),
      programs: rule.programs,
      bound: rule.bound,
      ddl: rule.schema,
    }
  const [before, after] = [shownSide(project, rule.pair.before), shownSide(project, rule.pair.after)]
  return { ...heading, pair: { ...rule.pair, file, line, before, after }, bound: rule.bound, ddl: rule.schema }
}

function withSchema(
  rule: DeclaredRule,
  files: readonly string[],
  database: ConfiguredDatabase,
  schema: DatabaseSchema,
): FoundRule {
  const { id, file, line, expect, bound, ddl } = rule
  const isOwn = ddl !== undefined
  const heading = { id, file, line, expect, dependencies: isOwn ? [files] : [files, schema.files] }
  const { dialect, connection } = database
  const source = isOwn
    ? { dialect, connection, files: [{ file: `the schema of ${id}`, text: ddl }] }
    : schema.refusal
      ? undefined
      : schema.source
  const assumed = (own: readonly Assumption[] = []): Assumption[] => [...(isOwn ? [] : database.assumptions), ...own]
  if ('refusal' in rule) {
    const { refusal, programs } = rule
    if (!programs || !source) return { ...heading, refusal, ...(!programs && { dependencies: [files] }) }
    return {
      ...heading,
      refusal,
      bound,
      programs: { ...programs, schema: source, assumptions: assumed(programs.assumptions) },
    }
  }
  if (isOwn && source) return { ...heading, bound, pair: { ...rule.pair, schema: source }, notes: [] }
  if (schema.refusal) return { ...heading, refusal: schema.refusal }
  return {
    ...heading,
    bound,
    pair: { ...rule.pair, schema: schema.source, assumptions: assumed(rule.pair.assumptions) },
    notes: schema.notes,
  }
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
