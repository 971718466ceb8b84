// MySQL on Linux keeps apart tables whose names differ only in case. Elsewhere they are one table.
import type { SchemaSource } from '../../core/pair/pair.js'
import { DDL_BEHAVIOUR } from '../dialects/flags/ddl-behaviour.js'

const CREATED = /\bcreate\s+table\s+(?:if\s+not\s+exists\s+)?`?([\w$]+)/gi
const MARKED = /\/\* verieql:twins ([\w$ ]+) \*\//g

function twinsAmong(names: Iterable<string>): string[] {
  const lower = [...new Set(names)].map((name) => name.toLowerCase())
  return lower.filter((name, index) => lower.indexOf(name) !== index)
}

function createdIn(text: string): string[] {
  return Array.from(text.matchAll(CREATED), ([, name = '']) => name)
}

/** A comment that tells which of these tables, which all exist at once, differ only in case. It may be empty. */
export function twinsMark(names: readonly string[]): string {
  const twins = twinsAmong(names.filter((name) => /^[\w$]+$/.test(name)))
  return twins.length > 0 ? `/* verieql:twins ${twins.join(' ')} */` : ''
}

/**
 * Names in lower case. `certain` are those that one file creates in two spellings, or that a mark lists. `possible` also
 * has those of different files, where the second table may only have replaced the first.
 */
export function caseTwinsIn({ dialect, files }: SchemaSource): Record<'certain' | 'possible', ReadonlySet<string>> {
  const texts = DDL_BEHAVIOUR[dialect].mayHaveCaseTwins ? files.map(({ text }) => text) : []
  const created = texts.map(createdIn)
  const marked = texts.flatMap((text) => Array.from(text.matchAll(MARKED), ([, names = '']) => names.split(' ')).flat())
  return {
    certain: new Set([...marked, ...created.flatMap(twinsAmong)]),
    possible: new Set([...marked, ...twinsAmong(created.flat())]),
  }
}
