// Which constraints a pass rests on, found by taking them away one at a time.
import { at } from '../../../core/algebra/lists.js'
import { bindPair, type BoundPair } from '../../bind/index.js'
import type { Pair } from '../../../core/pair/pair.js'
import { Problem } from '../../../core/problem.js'
import { checkAtBound, examine, type Judge, type Means, scenarioOf } from '../../search/index.js'
import type { Schema, TableDefinition } from '../../../sql/catalog.js'

interface Setting {
  readonly pair: Pair
  readonly schema: Schema
}

interface Removal {
  readonly description: string
  readonly from: (setting: Setting) => Setting
}

function tableRemovals(key: string, table: TableDefinition, columns: readonly string[]): Removal[] {
  const changing = (description: string, change: (current: TableDefinition) => Partial<TableDefinition>): Removal => ({
    description,
    from: ({ pair, schema }) => {
      const current = schema.tables.get(key) ?? table
      return {
        pair,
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

function removalsOf(bound: BoundPair, rows: number): Removal[] {
  const columns = new Map<string, string[]>()
  for (const [table, positions] of bound.cases.flatMap((own) => [...scenarioOf(bound, own, rows).tables])) {
    columns.set(table.name, [
      ...(columns.get(table.name) ?? []),
      ...positions.map((position) => at(table.columns, position).name),
    ])
  }
  const assumptions = (bound.pair.assumptions ?? []).flatMap((assumption): Removal[] => {
    if (assumption.kind === 'unique') return []
    const description =
      assumption.kind === 'rows'
        ? `${assumption.table}: ${assumption.condition}`
        : assumption.kind === 'gapless'
          ? 'gapless numbering'
          : 'a condition on the arguments'
    const from = ({ pair, schema }: Setting): Setting => ({
      schema,
      pair: { ...pair, assumptions: pair.assumptions?.filter((other) => other !== assumption) },
    })
    return [{ description: `assumed, ${description}`, from }]
  })
  const declared = [...columns].flatMap(([key, names]) => {
    const table = bound.schema.tables.get(key)
    return table ? tableRemovals(key, table, names) : []
  })
  return [...assumptions, ...declared]
}

async function stillHolds({ pair, schema }: Setting, rows: number, means: Means): Promise<boolean> {
  try {
    const bound = bindPair(pair, schema)
    for (const own of bound.cases) {
      if (own.runs.some(({ problem }) => problem)) return false
      const scenario = scenarioOf(bound, own, rows)
      const judge: Judge = async (world) => ((await examine(scenario, world, means)) ? 'accepted' : 'none')
      if ((await checkAtBound(scenario, rows, means, judge)) !== 'holds') return false
    }
    return true
  } catch (error) {
    if (error instanceof Problem) return false
    throw error
  }
}

/** Constraints that are enough for the pass at this bound, and of which none can go. */
export async function constraintsNeeded(bound: BoundPair, rows: number, means: () => Means): Promise<string[]> {
  let setting: Setting = bound
  const needed: string[] = []
  for (const { description, from } of removalsOf(bound, rows)) {
    const weaker = from(setting)
    if (await stillHolds(weaker, rows, means())) setting = weaker
    else needed.push(description)
  }
  return needed
}
