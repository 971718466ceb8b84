// The prover and its normal form against the real SQLite.
import initSqlJs, { type Database } from 'sql.js'
import { reference } from '../../../src/core/algebra/build.js'
import { range } from '../../../src/core/algebra/lists.js'
import { mapBlocks, Unprovable } from '../../../src/engine/prove/form/bag.js'
import { TRUE } from '../../../src/engine/prove/form/scalar.js'
import { TieChoices } from '../../../src/engine/prove/form/ties.js'
import { StepBudget } from '../../../src/engine/prove/logic/step-budget.js'
import { Reasoner } from '../../../src/engine/prove/logic/reasoner.js'
import { Recursions } from '../../../src/engine/prove/translate/recursion.js'
import { evaluator } from '../../../src/engine/prove/translate/context.js'
import { Translator } from '../../../src/engine/prove/translate/relations.js'
import { limited } from '../../../src/engine/prove/translate/windows.js'
import { Random } from '../../differential/generate/random.js'
import { evaluateBag } from './evaluate.js'
import { DIALECT, generateFamily, generateRows, TABLES } from './generate.js'
import { lower, proves } from './support.js'

export async function openDatabases(count: number): Promise<Database[]> {
  const { Database } = await initSqlJs()
  return range(count).map((seed) => new Database().run(TABLES + generateRows(new Random(seed))))
}

function rowsOn(database: Database, sql: string) {
  return (database.exec(sql)[0]?.values ?? []) as (number | null)[][]
}

function asBag(rows: readonly unknown[]) {
  return rows
    .map((row) => JSON.stringify(row))
    .sort()
    .join(' ')
}

/** Proves a query against its mutants, and returns the proofs and those of them that a database contradicts. */
export async function tryMutants(seed: number, databases: readonly Database[]) {
  const [query = '', ...mutants] = generateFamily(seed, 6)
  const proved: string[] = []
  for (const mutant of mutants) if (await proves(DIALECT, TABLES, query, mutant)) proved.push(mutant)
  const expected = proved.length > 0 ? databases.map((database) => asBag(rowsOn(database, query))) : []
  const wrong = proved.filter((mutant) =>
    databases.some((database, index) => asBag(rowsOn(database, mutant)) !== expected[index]),
  )
  return { query, tried: mutants.length, proved, wrong }
}

/** The query's rows on each database by its normal form, and by the engine. Nothing if it has no normal form. */
export async function tryNormalForm(seed: number, databases: readonly Database[]) {
  const [sql = ''] = generateFamily(seed, 0)
  const { query } = await lower(DIALECT, TABLES, sql)
  if (!query) throw new Error('not a query')
  const budget = () => new StepBudget(Infinity, 100)
  const { refutesQuickly, refutesGround } = new Reasoner(budget(), budget(), TRUE).matcher
  const context = new Translator({
    refutes: refutesQuickly,
    refutesGround,
    splitsJoins: seed % 2 === 0,
    splitsSums: true,
    choices: new TieChoices(),
    recursions: new Recursions([]),
  })
  try {
    const input = context.relation(query.relation)
    const sliced = query.slice ? limited(context, input, query.order, query.slice) : input.bag
    const bag = mapBlocks(sliced, (block) => ({
      ...block,
      outputs: query.outputs.map(reference).map(evaluator(context, input.columns, block)),
    }))
    return databases.map((database) => {
      const tables = new Map(['p', 'c', 'd', 'e'].map((table) => [table, rowsOn(database, `select * from ${table}`)]))
      return { sql, normal: asBag(evaluateBag(bag, tables)), engine: asBag(rowsOn(database, sql)) }
    })
  } catch (error) {
    if (error instanceof Unprovable) return []
    throw error
  }
}
