// A quick test for the files that change other files' objects. It is on the start-up path, and must stay free of ts-morph.

const PATH = String.raw`(?:\.[\w$]+|\[[^\]\n]*\]|\(\))`
const ASSIGNS = String.raw`\s*(?:(?:[-+*/|&]|\?\?|\|\||&&)?=(?![=>])|\+\+|--)`
const CALLS = String.raw`\.(?:push|pop|shift|unshift|splice|sort|reverse|set|add|delete|clear)\(`
const CHANGE = new RegExp(
  String.raw`(?<![\w$.])([\w$]+)(?:${PATH}+${ASSIGNS}|${PATH}*${CALLS})|(?:\bdelete\s+|\bassign\(\s*)([\w$]+)`,
  'g',
)
const CHANGE_OF_A_FIELDS_FIELD = new RegExp(String.raw`\bthis\.[\w$]+\.[\w$]+${ASSIGNS}`)

/** False only if the text changes nothing that it imports, nor a field of an object that one of its fields holds. */
export function mayChangeImports(text: string): boolean {
  const lists = text.match(/\bimport\s[^'";]*?\bfrom\b/g) ?? []
  const imported = new Set(lists.flatMap((list) => list.match(/[\w$]+/g) ?? []))
  for (const [, root, argument] of text.matchAll(CHANGE)) if (imported.has(root ?? argument ?? '')) return true
  return CHANGE_OF_A_FIELDS_FIELD.test(text)
}
