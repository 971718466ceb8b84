import { afterAll, afterEach, describe, expect, it, vi } from 'vitest'
import type { Dialect } from '../../src/core/dialect.js'
import { ProofSolver } from '../../src/engine/prove/solver/solver.js'
import { closeVerifier } from '../../src/engine/verify/index.js'
import * as hostValues from '../../src/sql/dialects/host-values.js'
import { RULES } from '../../src/sql/dialects/index.js'
import * as schemas from '../../src/sql/schema/index.js'
import * as typeNames from '../../src/sql/type-names.js'
import { CAUGHT, FAILED, isAmong, runCampaign, UPHELD, type Campaign, type Status } from './campaign.js'
import { SolverAudit } from './confirm-solver.js'
import { describeTrial } from './report.js'

const mysqlUrl = process.env.VERIEQL_MYSQL_URL

function campaignOf(dialect: Dialect, passes: number, more: Partial<Campaign> = {}): Campaign {
  return { dialect, passes, seed: 1, wholeShare: 0, mysqlUrl, cacheDirectory: 'node_modules/.cache/verieql', ...more }
}

afterEach(() => vi.restoreAllMocks())
afterAll(closeVerifier)

describe('the engine contradicts no pass', () => {
  for (const dialect of ['postgres', 'sqlite', 'mysql'] as const)
    it.skipIf(dialect === 'mysql' && !mysqlUrl)(
      `in ${dialect}, and Z3 no answer of the prover's solver`,
      async () => {
        const audit = new SolverAudit()
        const failures: string[] = []
        let upheld = 0
        for await (const trial of runCampaign(campaignOf(dialect, 150, { audit, wholeShare: 0.03 }))) {
          if (isAmong(FAILED, trial)) failures.push(describeTrial(trial))
          if (isAmong(UPHELD, trial)) upheld++
        }
        expect(failures).toEqual([])
        expect(upheld).toBeGreaterThanOrEqual(150)
        expect(audit.counts.confirmed).toBeGreaterThan(20)
      },
      600_000,
    )
})

/** Each makes a different part of the product wrong. */
const FAULTS: Record<string, () => unknown> = {
  "the prover's solver refutes everything": () => vi.spyOn(ProofSolver.prototype, 'refute').mockReturnValue(true),
  'no column is taken to hold NULL': () => {
    const { readSchema } = schemas
    vi.spyOn(schemas, 'readSchema').mockImplementation((source) => {
      const schema = readSchema(source)
      const tables = [...schema.tables].map(
        ([key, table]) =>
          [key, { ...table, columns: table.columns.map((column) => ({ ...column, nullable: false })) }] as const,
      )
      return { ...schema, tables: new Map(tables) }
    })
  },
  'collations are ignored': () => {
    const { resolveTypeName } = typeNames
    vi.spyOn(typeNames, 'resolveTypeName').mockImplementation((name, dialect, types) =>
      resolveTypeName(name, dialect, types),
    )
  },
  'a subtraction is read as an addition': () => {
    const { functions } = RULES.sqlite
    vi.spyOn(functions, '-/2').mockImplementation((...operands) => functions['+/2']?.(...operands))
  },
  'a bound number is taken for an integer': () => {
    vi.spyOn(hostValues, 'isBoundNumber').mockReturnValue(false)
    vi.spyOn(hostValues, 'withBoundAsFloat').mockImplementation((operand) => operand)
  },
}

async function firstAmong(statuses: readonly Status[], campaign: Campaign): Promise<Status | undefined> {
  for await (const trial of runCampaign(campaign)) if (isAmong(statuses, trial)) return trial.status
  return undefined
}

describe('the campaign notices when', () => {
  const contradicted = [...CAUGHT, 'wrongPass' as const]

  it.each(Object.keys(FAULTS))(
    '%s',
    async (name) => {
      FAULTS[name]?.()
      expect(await firstAmong(contradicted, campaignOf('sqlite', 2000))).toBeOneOf(contradicted)
    },
    600_000,
  )

  it("Z3 disagrees with the prover's solver", async () => {
    vi.spyOn(ProofSolver.prototype, 'refute').mockReturnValue(true)
    expect(await firstAmong(['deniedByZ3'], campaignOf('sqlite', 100, { audit: new SolverAudit() }))).toBe('deniedByZ3')
  })
})
