// The plugins that an application gives to Kysely. The config is executed, so only Kysely's own, with literal options, are copied.
import type { KyselyPlugin } from 'kysely'
import type { SurveyedFile } from './survey.js'

export interface Plugins {
  /** Such as `new CamelCasePlugin()`. */
  readonly expressions: readonly string[]
  /** The names that `expressions` need imported from Kysely. */
  readonly imports: readonly string[]
  /** Plugins that the user has to add, each with its file. */
  readonly missing: readonly string[]
}

const known = /^(?:CamelCase|DeduplicateJoins|HandleEmptyInLists|ParseJSONResults|SafeNullComparison|WithSchema)Plugin$/
const strategy = /\b(?:replaceWithNoncontingentExpression|pushValueIntoList)\b/g
const literal = String.raw`(?:true|false|'[\w .-]*'|"[\w .-]*"|replaceWithNoncontingentExpression|pushValueIntoList\((?:\d+|'[\w-]*')\))`
const literalOptions = new RegExp(String.raw`^(?:${literal}|\{(?: ?\w+: ?${literal},?)* ?\},?)?$`)

/** The text between the bracket at `start` and the one that closes it. */
function bracketed(text: string, start: number): string {
  let depth = 0
  for (let end = start; end < text.length; end++) {
    if ('([{'.includes(text.charAt(end))) depth++
    if (')]}'.includes(text.charAt(end)) && --depth === 0) return text.slice(start + 1, end)
  }
  return text.slice(start + 1)
}

function constructions(text: string): { name: string; options: string }[] {
  return Array.from(text.matchAll(/\bnew (\w+Plugin)\(/g), (match) => ({
    name: match[1] ?? '',
    options: bracketed(text, match.index + match[0].length - 1)
      .replace(/\s+/g, ' ')
      .trim(),
  }))
}

/** Finds the plugins in the code of the packages that use one database. */
export function detectPlugins(code: readonly SurveyedFile[]): Plugins {
  const copied = new Map<string, string>()
  const missing = new Set<string>()
  for (const { path, text } of code.filter((file) => /dialect/i.test(file.text))) {
    const lists = Array.from(text.matchAll(/\bplugins\s*[:=]\s*\[/g), (list) =>
      bracketed(text, list.index + list[0].length - 1),
    )
    for (const { name, options } of constructions(text)) {
      // `withPlugin` on one query or transaction says nothing of the others.
      const onInstance = new RegExp(String.raw`\}\s*,?\s*\)\s*\.withPlugin\(\s*new ${name}\b`).test(text)
      const inVariable = new RegExp(String.raw`(\w+)\s*=\s*new ${name}\b`).exec(text)?.[1] ?? name
      if (!onInstance && !lists.some((list) => list.split(/\W+/).includes(inVariable))) continue
      if (known.test(name) && literalOptions.test(options)) copied.set(name, `new ${name}(${options})`)
      else missing.add(`${name} (${path})`)
    }
  }
  const expressions = [...copied.values()]
  return {
    expressions,
    imports: [...copied.keys(), ...(expressions.join().match(strategy) ?? [])],
    missing: [...missing],
  }
}

/** Instances of the detected plugins that change table and column names, which reading a migration needs. */
export async function namingPlugins({ expressions }: Plugins): Promise<KyselyPlugin[]> {
  const camelCase = expressions.find((expression) => expression.includes('CamelCasePlugin'))
  if (camelCase === undefined) return []
  const { CamelCasePlugin } = await import('kysely')
  const switches = Array.from(camelCase.matchAll(/(\w+): ?true/g), ([, name = '']) => [name, true] as const)
  return [new CamelCasePlugin(Object.fromEntries(switches))]
}
