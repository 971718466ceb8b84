import type { Expr, SelectItem } from '../ast.js'
import { fields, leafOf, list, objectName, only, variant, type TreeReader } from './json.js'

const ENDS_LIST = new Set('from where group having window order limit union intersect except on returning ;'.split(' '))

/** The list after SELECT or RETURNING, whose keyword is the leaf at `keyword`. */
export function readItems(reader: TreeReader, json: unknown, keyword: number): SelectItem[] {
  const texts = itemTexts(reader, keyword)
  return list(json).map((item, index) => ({ ...readItem(reader, item), text: texts[index] ?? '' }))
}

function readItem(reader: TreeReader, json: unknown): { expr: Expr; alias?: string } {
  const [tag, content] = variant(json)
  if (tag === 'UnnamedExpr') return { expr: reader.expr(content) }
  if (tag === 'ExprWithAlias') {
    const { expr, alias } = fields(content, 'expr', 'alias')
    return { expr: reader.expr(expr), alias: leafOf(reader, alias).value }
  }
  const [name, options] = tag === 'Wildcard' ? [undefined, content] : list(only(json, 'QualifiedWildcard'))
  const qualifier = name === undefined ? [] : objectName(reader, only(name, 'ObjectName'))
  const at = leafOf(reader, fields(options, 'wildcard_token').wildcard_token).offset
  return { expr: { kind: 'star', qualifier, at } }
}

function itemTexts({ leaves, sql }: TreeReader, keyword: number): string[] {
  const texts: string[] = []
  const first = keyword + (['distinct', 'all'].includes(leaves[keyword + 1]?.key ?? '') ? 2 : 1)
  let start = leaves[first]?.offset
  for (let index = first, depth = 0; ; index++) {
    const { key, offset } = leaves[index] ?? { key: ';', offset: sql.length }
    if (key === '(' || key === '[') depth++
    if (key === ')' || key === ']') depth--
    const last =
      depth < 0 || (depth === 0 && ENDS_LIST.has(key) && leaves[index - 1]?.key !== '.') || index >= leaves.length
    if (!last && (depth > 0 || key !== ',')) continue
    texts.push(sql.slice(start, offset).trim())
    if (last) return texts
    start = leaves[index + 1]?.offset
  }
}
