// Projects that exist only in memory, and extracted sides as text that a test can spell out.
import { dirname } from 'node:path'
import type { Files } from '../../../src/host/project/files.js'
import { createExtractor } from '../../../src/frontends/kysely/extractor.js'
import type { HostValue, Side, SqlPart } from '../../../src/core/pair/pair.js'
import type { KyselyOptions } from '../../../src/frontends/kysely/index.js'

export const ROOT = '/project'
export const MAIN = `${ROOT}/main.ts`

const IMPORTS = `import { sql, type Kysely, type ExpressionBuilder } from 'kysely'; import { defineRule } from 'verieql'; type Db = Kysely<any>; `

export function filesOf(texts: Record<string, string>): Files {
  const paths = Object.keys(texts).map((path) => `${ROOT}/${path}`)
  return {
    read: (path) => texts[path.slice(ROOT.length + 1)],
    folders: (folder) => [
      ...new Set(
        paths
          .filter((path) => dirname(path).startsWith(`${folder}/`))
          .map((path) => path.slice(folder.length + 1).replace(/\/.*/, '')),
      ),
    ],
  }
}

export interface Setting extends Partial<KyselyOptions> {
  readonly others?: Record<string, string>
}

/** The usual imports go on the first line, so the code keeps its line numbers. */
export function extractorFor(code: string, { others, ...options }: Setting = {}) {
  const files = filesOf({ 'main.ts': IMPORTS + code, ...others })
  return createExtractor({ root: ROOT, dialect: 'postgres', files, ...options })
}

export async function rulesIn(code: string, setting?: Setting) {
  return (await extractorFor(code, setting)).rules(MAIN).rules
}

export async function queriesIn(code: string, setting?: Setting) {
  return (await extractorFor(code, setting)).queries(MAIN).queries
}

export async function pairIn(code: string, setting?: Setting) {
  const [rule] = await rulesIn(code, setting)
  if (!rule || rule.problem) throw rule?.problem ?? new Error('no rule')
  return rule.pair
}

/** A rule with the same function on both sides. */
export function same(side: string): string {
  return `const side = ${side}; defineRule({ name: 'r', before: side, after: side })`
}

export async function problemIn(code: string, setting?: Setting) {
  const [rule] = await rulesIn(code, setting)
  return rule?.problem && `${rule.problem.verdict} ${rule.problem.describe().replace(`${ROOT}/`, '')}`
}

export function showValue(host: HostValue): string {
  switch (host.kind) {
    case 'input':
      return host.name
    case 'constant':
      return JSON.stringify(host.value)
    case 'undefined':
      return 'undefined'
    case 'date':
      return host.iso
    case 'array':
      return `[${host.elements.map(showValue).join(', ')}]`
    case 'all':
    case 'any':
    case 'concat':
      return `${host.kind}(${host.operands.map(showValue).join(', ')})`
    case 'binary':
      return `(${showValue(host.left)} ${host.operator} ${showValue(host.right)})`
    case 'conditional':
      return `(${showValue(host.when)} ? ${showValue(host.then)} : ${showValue(host.otherwise)})`
    case 'now':
      return 'now'
    case 'call':
      return `${host.function}(${showValue(host.operand)})`
    case 'element':
      return `${host.name}[${host.index}]`
    default:
      return `${host.kind}(${showValue(host.operand)})`
  }
}

function showPart(part: SqlPart): string {
  if (typeof part === 'string') return part.replaceAll('"', '')
  if (part.kind === 'guarded') return `<${showValue(part.when)}: ${part.parts.map(showPart).join('')}>`
  return part.kind === 'list' ? `{...${part.name}}` : `{${showValue(part.value)}}`
}

/** A line for each path, with values in braces and guarded conditions in angle brackets. */
export function showSide({ paths }: Side): string[] {
  return paths.map(({ when, outcome }) => {
    const text = 'sql' in outcome ? outcome.sql.map(showPart).join('') : 'throws' in outcome ? 'throws' : 'skips'
    return when.kind === 'constant' ? text : `if ${showValue(when)}: ${text}`
  })
}
