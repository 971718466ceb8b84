// Which constraints a pass rests on, found by taking them away one at a time.
import { at } from '../../../core/algebra/lists.js'
import { lowerPair, type LoweredPair } from '../../bind/index.js'
import type { Pair } from '../../../core/pair/pair.js'
import { Problem } from '../../../core/problem.js'
import { checkAtBound, examine, type DataCheck, type SolverBudget, scenarioOf } from '../../search/index.js'
import type { Schema, TableDefinition } from '../../../sql/catalog.js'

interface PairAndSchema {
  readonly source: Pair
  readonly schema: Schema
}

interface Removal {
  readonly description: string
  readonly from: (setting: PairAndSchema) => PairAndSchema
}

function tableRemovals(key: string, table: TableDefinition, columns: readonly string[]): Removal[] {
  const changing = (description: string, change: (current: TableDefinition) => Partial<TableDefinition>): Removal => ({
    description,
    from: ({ source, schema }) => {
      const current = schema.tables.get(key) ?? table
      return {
        source,
        schema: { ...schema, tables: new Map(schema.tables).set(key, { ...current, ...change(current) }) },
      }
    },
  })
  return [
    ...table.checks.map((check) =>
      changing(`${key}: CHECK (${check.condition})`, ({ checks }) => ({
        checks: checks.filter((other) => other !== check),
      })),
    ),
    ...table.foreignKeys.map((reference) =>
      changing(
        `${key}: FOREIGN KEY (${reference.columns.join(', ')}) REFERENCES ${reference.parent}`,
        ({ foreignKeys }) => ({ foreignKeys: foreignKeys.filter((other) => other !== reference) }),
      ),
    ),
    ...table.uniques.map((unique) => {
      const keys = unique.keys.map((part) => ('column' in part ? part.column : part.expression)).join(', ')
      const description = `${key}: ${unique.primary ? 'PRIMARY KEY' : 'UNIQUE'} (${keys})${unique.where ? ` WHERE ${unique.where}` : ''}`
      return changing(description, ({ uniques }) => ({ uniques: uniques.filter((other) => other !== unique) }))
    }),
    ...table.columns
      .filter(({ name, nullable }) => !nullable && columns.includes(name))
      .map(({ name }) =>
        changing(`${key}.${name} NOT NULL`, (current) => ({
          columns: current.columns.map((column) => (column.name === name ? { ...column, nullable: true } : column)),
        })),
      ),
  ]
}

function removalsOf(pair: LoweredPair, rowBound: number): Removal[] {
  const columns = new Map<string, string[]>()
  for (const [table, positions] of pair.cases.flatMap((argumentCase) => [
    ...scenarioOf(pair, argumentCase, rowBound).tables,
  ])) {
    columns.set(table.name, [
      ...(columns.get(table.name) ?? []),
      ...positions.map((position) => at(table.columns, position).name),
    ])
  }
  const assumptions = (pair.source.assumptions ?? []).flatMap((assumption): Removal[] => {
    if (assumption.kind === 'unique' || assumption.kind === 'reference') return []
    const description =
      assumption.kind === 'rows'
        ? `${assumption.table}: ${assumption.condition}`
        : assumption.kind === 'gapless'
          ? 'gapless numbering'
          : 'a condition on the arguments'
    const from = ({ source, schema }: PairAndSchema): PairAndSchema => ({
      schema,
      source: { ...source, assumptions: source.assumptions?.filter((other) => other !== assumption) },
    })
    return [{ description: `assumed, ${description}`, from }]
  })
  const declared = [...columns].flatMap(([key, names]) => {
    const table = pair.schema.tables.get(key)
    return table ? tableRemovals(key, table, names) : []
  })
  return [...assumptions, ...declared]
}

/** Whether the bounded check finds no difference. */
export async function stillHolds(
  { source, schema }: PairAndSchema,
  rowBound: number,
  budget: SolverBudget,
): Promise<boolean> {
  try {
    const pair = lowerPair(source, schema)
    for (const argumentCase of pair.cases) {
      if (argumentCase.runs.some(({ problem }) => problem)) return false
      const scenario = scenarioOf(pair, argumentCase, rowBound)
      const checkData: DataCheck = async (data) => ((await examine(scenario, data, budget)) ? 'accepted' : 'none')
      if ((await checkAtBound(scenario, rowBound, budget, checkData)) !== 'holds') return false
    }
    return true
  } catch (error) {
    if (error instanceof Problem) return false
    throw error
  }
}

/** Constraints that are enough for the pass at this bound, and of which none can go. */
export async function constraintsNeeded(
  pair: LoweredPair,
  rowBound: number,
  budget: () => SolverBudget,
): Promise<string[]> {
  let setting: PairAndSchema = pair
  const needed: string[] = []
  for (const { description, from } of removalsOf(pair, rowBound)) {
    const weaker = from(setting)
    if (await stillHolds(weaker, rowBound, budget())) setting = weaker
    else needed.push(description)
  }
  return needed
}
