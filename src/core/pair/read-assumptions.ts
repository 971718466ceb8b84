// This module must stay free of ts-morph: the config's `assume` goes through it too.
import type { Assumption } from './pair.js'
import { invalid, type Place } from '../problem.js'

/** Checks a user's `assume` option, and lists what it states. */
export function readAssumptions(assume: unknown, place?: Place): Assumption[] {
  const fail = (message: string): never => {
    throw invalid(message, place)
  }
  const entries = (value: unknown, name: string): [string, unknown][] =>
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? Object.entries(value)
      : fail(`\`${name}\` must be an object`)
  const texts = (value: unknown, name: string): string[] =>
    listOf(value).map((item) => (typeof item === 'string' && item ? item : fail(`\`${name}\` must hold strings`)))

  const columnsOf = (text: string): [table: string, columns: string[]] => {
    const dot = text.lastIndexOf('.')
    const columns = text.slice(dot + 1).split(/\s*,\s*/)
    if (dot < 1 || columns.includes('')) fail(`\`assume.references\` takes columns as 'table.column', not '${text}'`)
    return [text.slice(0, dot), columns]
  }
  const reference = (from: string, to: string): Assumption => {
    const [[table, columns], [parent, parentColumns]] = [columnsOf(from), columnsOf(to)]
    if (columns.length !== parentColumns.length)
      fail(`in \`assume.references\`, '${from}' and '${to}' differ in their number of columns`)
    return { kind: 'reference', table, columns, parent, parentColumns }
  }

  return entries(assume ?? {}, 'assume').flatMap(([option, value]): Assumption[] => {
    const name = `assume.${option}`
    if (value === undefined) return []
    switch (option) {
      case 'rows':
        return entries(value, name).flatMap(([table, conditions]) =>
          texts(conditions, `${name}.${table}`).map((condition) => ({ kind: 'rows', table, condition })),
        )
      case 'unique':
        return entries(value, name).flatMap(([table, keys]) =>
          listOf(keys).map((key) => {
            const columns = texts(key, `${name}.${table}`)
            return columns.length > 0
              ? { kind: 'unique', table, columns }
              : fail(`\`${name}.${table}\` has an empty key`)
          }),
        )
      case 'references':
        return entries(value, name).flatMap(([key, targets]) => {
          if (typeof targets === 'string') return [reference(key, targets)]
          return entries(targets, `${name}.${key}`).flatMap(([columns, target]) =>
            texts(target, `${name}.${key}.${columns}`).map((parent) => reference(`${key}.${columns}`, parent)),
          )
        })
      case 'gapless':
        if (typeof value === 'boolean') return value ? [{ kind: 'gapless' }] : []
        return texts(value, name).map((text) => {
          const dot = text.lastIndexOf('.')
          if (dot < 1) fail(`\`${name}\` takes columns as 'table.column', not '${text}'`)
          return { kind: 'gapless', table: text.slice(0, dot), column: text.slice(dot + 1) }
        })
      default:
        return fail(
          `unknown option \`${name}\`: the options are rows, unique, references, gapless and, on a rule, arguments`,
        )
    }
  })
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [value]
}
