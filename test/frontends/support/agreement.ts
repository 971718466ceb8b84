// Runs a function on the real Kysely, and reads its extracted side for the same arguments, so that the two can be compared.
import {
  type CompiledQuery,
  DummyDriver,
  Kysely,
  type KyselyPlugin,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
} from 'kysely'
import { expect } from 'vitest'
import { type HostValue, type Input, type Side, type SqlPart, type Pair } from '../../../src/core/pair/pair.js'

export type RealSide = (db: Kysely<unknown>, ...args: unknown[]) => unknown

export type RealRule = { name: string; before: RealSide; after: RealSide }

function written(value: unknown): string {
  return `<${(value === undefined ? 'undefined' : JSON.stringify(value)).replace(/[() ]/g, '_')}>`
}

/** Removes what an absent condition leaves behind, and the parentheses that hold no `or`. */
function normalized(sql: string): string {
  let text = sql.replaceAll('1 = 1', 'T').replaceAll('1 = 0', 'F')
  const rewrites: [RegExp, string][] = [
    [/\bT and | and T\b|\bF or (?!\S+ and)| or F\b(?! and)|\bnot not /, ''],
    [/\bnot T\b/, 'F'],
    [/\(((?:(?! or )[^()])*)\)/, '$1'],
    [/\[(\[[^[\]]*\])\]/, '$1'],
    [/\(([^()]*)\)/, '[$1]'],
    [/ (?:where|having) T\b(?! or )/, ''],
  ]
  for (;;) {
    const rewrite = rewrites.find(([pattern]) => pattern.test(text))
    if (!rewrite) return text
    text = text.replace(...rewrite)
  }
}

export async function realOutcome(side: RealSide, args: unknown[], plugins: KyselyPlugin[] = []): Promise<string> {
  const sent: CompiledQuery[] = []
  const db = new Kysely<unknown>({
    plugins,
    log: (event) => void sent.push(event.query),
    dialect: {
      createAdapter: () => new PostgresAdapter(),
      createDriver: () => new DummyDriver(),
      createIntrospector: (own: Kysely<unknown>) => new PostgresIntrospector(own),
      createQueryCompiler: () => new PostgresQueryCompiler(),
    },
  })
  try {
    const result = side(db, ...structuredClone(args))
    const awaited = result instanceof Promise ? ((await result) as unknown) : result
    if (awaited instanceof Object && 'compile' in awaited)
      sent.push((awaited as { compile(on: unknown): CompiledQuery }).compile(db))
  } catch {
    if (sent.length === 0) return 'throws'
  }
  const query = sent.find(({ sql }) => !/^(?:begin|commit)/.test(sql))
  return query
    ? normalized(query.sql.replace(/\$(\d+)/g, (_, index: string) => written(query.parameters[Number(index) - 1])))
    : 'skips'
}

/** One outcome for each path that these arguments take. */
export function extractedOutcomes(side: Side, inputs: readonly Input[], args: unknown[]): string[] {
  const input = (name: string): unknown => {
    const path = inputs.find((candidate) => candidate.name === name)?.path
    if (!path) throw new Error(`${name} is not an argument`)
    return path.reduce<unknown>((holder, key) => (holder as Record<string, unknown> | undefined)?.[key], args)
  }
  const value = (host: HostValue): unknown => {
    switch (host.kind) {
      case 'input':
        return input(host.name)
      case 'constant':
        return host.value
      case 'undefined':
        return undefined
      case 'date':
        return new Date(host.iso)
      case 'array':
        return host.elements.map(value)
      case 'truthy':
        return Boolean(value(host.operand))
      case 'not':
        return !value(host.operand)
      case 'isNull':
        return value(host.operand) === null
      case 'isUndefined':
        return value(host.operand) === undefined
      case 'all':
        return host.operands.every(value)
      case 'any':
        return host.operands.some(value)
      case 'concat':
        return host.operands.map((operand) => String(value(operand))).join('')
      case 'conditional':
        return value(value(host.when) ? host.then : host.otherwise)
      case 'call':
        return (Reflect.get(Object(value(host.operand)), host.function) as (() => unknown) | undefined)?.call(
          value(host.operand),
        )
      case 'length':
        return (value(host.operand) as unknown[] | undefined)?.length
      case 'element':
        return (input(host.name) as unknown[] | undefined)?.[host.index]
      case 'binary': {
        const [a, b] = [value(host.left), value(host.right)] as [number, number]
        return { '===': a === b, '<': a < b, '<=': a <= b, '+': a + b, '-': a - b, '*': a * b }[host.operator]
      }
    }
  }
  const text = (part: SqlPart): string => {
    if (typeof part === 'string') return part
    if (part.kind === 'guarded') return value(part.when) ? `(${part.parts.map(text).join('')})` : 'T'
    return part.kind === 'list' ? (input(part.name) as unknown[]).map(written).join(', ') : written(value(part.value))
  }
  return side.paths
    .filter(({ when }) => value(when))
    .map(({ outcome }) =>
      'sql' in outcome ? normalized(outcome.sql.map(text).join('')) : 'throws' in outcome ? 'throws' : 'skips',
    )
}

export async function expectAgreement(
  pair: Omit<Pair, 'schema'>,
  real: RealRule,
  samples: unknown[][],
  plugins: KyselyPlugin[] = [],
) {
  for (const args of samples) {
    for (const name of real.before === real.after ? (['before'] as const) : (['before', 'after'] as const)) {
      const expected = await realOutcome(real[name], args, plugins)
      expect(extractedOutcomes(pair[name], pair.inputs, args), `${real.name} ${name} ${JSON.stringify(args)}`).toEqual([
        expected,
      ])
    }
  }
}
