// Migrations are found among a file's ES exports. So CommonJS exports, and the migrations inside a provider's
// `getMigrations`, are rewritten as such before the file is parsed.
import { ts } from 'ts-morph'
import type { Files } from '../../../host/project/files.js'
import type { DdlOrigin } from './ddl.js'

const METHOD = 'getMigrations'

export class ExposedFiles implements Files {
  /** By path: where the copy of the method's body starts, and where the body itself does. */
  private readonly copies = new Map<string, { readonly copyLine: number; readonly line: number }>()

  constructor(
    private readonly files: Files,
    private readonly paths: ReadonlySet<string>,
  ) {}

  read(path: string): string | undefined {
    const original = this.files.read(path)
    if (!this.paths.has(path) || original === undefined) return original
    const text = /\.c?js$/.test(path) ? asModule(original) : original
    if (!text.includes(METHOD)) return text
    const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true)
    const body = findBody(file)
    if (!body || /\bthis\b/.test(body.getText())) return text
    const line = file.getLineAndCharacterOfPosition(body.getStart()).line + 1
    this.copies.set(path, { copyLine: file.getLineStarts().length + 1, line })
    return `${text}\n;export const providedMigrations = (async () => ${body.getText()})()`
  }

  folders(path: string): readonly string[] {
    return this.files.folders(path)
  }

  /** The place in the real file. */
  locate({ file, line }: DdlOrigin): DdlOrigin {
    const copy = this.copies.get(file)
    return { file, line: copy && line >= copy.copyLine ? line - copy.copyLine + copy.line : line }
  }
}

/** Rewrites the usual forms at the start of a line, and moves no line. */
function asModule(text: string): string {
  return text
    .replace(/^module\.exports *=/gm, 'export default')
    .replace(/^(?:module\.)?exports\.(up|shorthands) *=/gm, 'export const $1 =')
    .replace(/^const (\{[\w, ]*\}) = require\((['"][^'"]+['"])\)(?=;?$)/gm, 'import $1 from $2')
}

function findBody(node: ts.Node): ts.Node | undefined {
  if (ts.isMethodDeclaration(node) && node.name.getText() === METHOD) return node.body
  if ((ts.isPropertyAssignment(node) || ts.isPropertyDeclaration(node)) && node.name.getText() === METHOD) {
    const { initializer } = node
    if (initializer && (ts.isArrowFunction(initializer) || ts.isFunctionExpression(initializer)))
      return initializer.body
  }
  return ts.forEachChild(node, findBody)
}
