// The tables and columns that a file's queries name, read off its text. That is cheap enough to try every schema on.
import type { SurveyedFile } from './survey.js'

/**
 * A name without schema, case and underscores, so that `user_roles` matches `auth.UserRoles`. Plugins may rename tables
 * and columns.
 */
export function looseName(name: string): string {
  return name.replace(/^.*\.|_/g, '').toLowerCase()
}

function namesAfter(pattern: RegExp, text: string): string[] {
  return Array.from(text.matchAll(pattern), ([, name = '']) => looseName(name))
}

const named = new WeakMap<SurveyedFile, readonly string[]>()

/** One entry for each mention, without the file's common table expressions. */
export function tablesNamedIn(file: SurveyedFile): readonly string[] {
  const known = named.get(file)
  if (known) return known
  const common = namesAfter(/\.with(?:Recursive)?\(\s*['"`](\w+)/g, file.text)
  const calls =
    /\b(?:selectFrom|(?:insert|replace|merge)Into|updateTable|deleteFrom|(?:inner|left)Join)\(\s*['"`]([\w.]+)(?![\w.$])/g
  const tables = namesAfter(calls, file.text).filter((name) => !common.includes(name))
  named.set(file, tables)
  return tables
}

export function columnsNamedIn({ text }: SurveyedFile): string[] {
  const lists = Array.from(text.matchAll(/\.(?:select|returning|groupBy)\(\s*(\[[^\]()]*)/g), ([, list = '']) => list)
  return [
    ...namesAfter(/\.(?:select|returning|where|whereRef|on|onRef|orderBy|groupBy)\(\s*['"]([\w.]+)/g, text),
    ...namesAfter(/['"]([\w.]+)[\w ]*['"]/g, lists.join()),
  ]
}
