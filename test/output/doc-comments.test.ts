// An editor shows a function's doc comment where it is called, so each public one has to show how it is used.
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { expect, test } from 'vitest'

const root = fileURLToPath(new URL('../..', import.meta.url))

function hasExample(node: ts.Node): boolean {
  return ts.getJSDocTags(node).some(({ tagName, comment }) => tagName.text === 'example' && Boolean(comment))
}

/** Whether each has an example: every value that a module exports, and every method that it adds to another's types. */
function documented(file: string, text = readFileSync(file, 'utf8')): Map<string, boolean> {
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true)
  const declared = new Map<string, boolean>()
  const exported = new Map<string, boolean>()
  const declare = (node: ts.Declaration, name = 'default') => {
    declared.set(name, hasExample(node))
    if (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export) exported.set(name, hasExample(node))
  }
  const addMethods = (node: ts.Node) => {
    if (ts.isMethodSignature(node)) exported.set(node.name.getText(), hasExample(node))
    ts.forEachChild(node, addMethods)
  }
  for (const node of source.statements) {
    if (ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)) declare(node, node.name?.text)
    else if (ts.isVariableStatement(node))
      for (const each of node.declarationList.declarations) declare(each, each.name.getText())
    else if (ts.isModuleDeclaration(node)) addMethods(node)
    else if (ts.isExportAssignment(node))
      exported.set('default', declared.get(node.expression.getText()) ?? hasExample(node))
    else if (ts.isExportDeclaration(node) && !node.isTypeOnly) {
      const { moduleSpecifier: from, exportClause: clause } = node
      const origin =
        from && ts.isStringLiteral(from) ? documented(join(dirname(file), from.text.replace(/\.js$/, '.ts'))) : declared
      if (!clause || !ts.isNamedExports(clause)) for (const [name, found] of origin) exported.set(name, found)
      else
        for (const { name, propertyName = name, isTypeOnly } of clause.elements) {
          if (!isTypeOnly) exported.set(name.text, origin.get(propertyName.text) ?? false)
        }
    }
  }
  return exported
}

function lackingExamples(values: Map<string, boolean>): string[] {
  return [...values].flatMap(([name, found]) => (found ? [] : [name]))
}

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as {
  exports: Record<string, string | { import: { types: string } }>
}
const entries = Object.entries(manifest.exports).flatMap(([name, target]) =>
  typeof target === 'string'
    ? []
    : [{ name, file: target.import.types.replace(/^\.\/dist\/types\/(.*)\.d\.ts$/, 'src/$1.ts') }],
)

test.each(entries)('everything that the entry $name exports has an example', ({ file }) => {
  const values = documented(join(root, file))
  expect(values.size).toBeGreaterThan(0)
  expect(lackingExamples(values)).toEqual([])
})

test('a missing or empty example is noticed in each form of export', () => {
  const text = `
    /** @example good() */
    export function good() {}
    /** Only prose. */
    export function prose() {}
    /** @example */
    export const empty = () => {}
    function local() {}
    export { local as renamed }
    export default local
    declare module 'vitest' { interface Assertion { matcher(): void } }`
  expect(lackingExamples(documented('entry.ts', text))).toEqual(['prose', 'empty', 'renamed', 'default', 'matcher'])
})
