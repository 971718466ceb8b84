// Which fields of types came and went in a change, as far as the syntax tells.
import { ts } from 'ts-morph'
import { namesOf } from '../../../host/code/declarations.js'
import { findAll, nameOf } from '../../../host/project/syntax.js'
import type { ConfiguredProject } from '../../../runtime/project/project.js'
import type { FieldChanges } from '../compare/inputs.js'
import type { StoredQuery } from './queries.js'
import { textOf, type Versions } from './versions.js'

/** The fields that each top-level type, class, function or value declares, in order. */
type Outline = ReadonlyMap<string, readonly string[]>

/** One of the names in `Pick<T, 'a' | 'b'>`. */
function isPicked(node: ts.Node): node is ts.StringLiteral {
  const type = ts.isStringLiteral(node) ? ts.findAncestor(node, ts.isTypeReferenceNode) : undefined
  return type?.typeName.getText() === 'Pick'
}

function fieldsOf(node: ts.Node): string[] {
  const isField = (inner: ts.Node): boolean =>
    ts.isPropertySignature(inner) ||
    ts.isPropertyDeclaration(inner) ||
    ts.isParameterPropertyDeclaration(inner, inner.parent) ||
    isPicked(inner) ||
    // A schema that a type is inferred from, as in `z.object({ minAge: z.number() })`.
    (ts.isPropertyAssignment(inner) && !ts.findAncestor(inner, ts.isFunctionLike))
  return findAll(node, isField, () => false).flatMap((field) => (isPicked(field) ? field.text : (nameOf(field) ?? [])))
}

function outlineOf(file: string, text: string): Outline {
  const { statements } = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true)
  const owners = statements.flatMap((node): readonly ts.Node[] =>
    ts.isClassDeclaration(node)
      ? node.members
      : ts.isVariableStatement(node)
        ? node.declarationList.declarations
        : [node],
  )
  const fields = new Map<string, string[]>()
  for (const node of owners) {
    const hasOwnFields = ts.isMethodDeclaration(node) || !ts.isClassElement(node)
    const owner = `${nameOf(node.parent) ?? ''}.${hasOwnFields ? namesOf(node).join() : ''}`
    fields.set(owner, [...(fields.get(owner) ?? []), ...fieldsOf(node)])
  }
  return fields
}

const isCode = (file: string): boolean => /\.[cm]?[jt]sx?$/.test(file)

export class Outlines {
  readonly #parsed = new Map<string, Outline>()

  constructor(
    private readonly versions: Versions,
    private readonly dependencies: ReadonlyMap<string, readonly string[]>,
  ) {}

  /** In the files that the query rests on. A type that lost as many fields as it gained has renamed them, in order. */
  fieldChanges(before: StoredQuery, after: StoredQuery): FieldChanges {
    const files = [before.file, ...(this.dependencies.get(after.file) ?? [])]
    const changed = [...new Set(files)].filter((file) => isCode(file) && this.versions.isChanged(file))
    const fieldsIn = (project: ConfiguredProject): Map<string, readonly string[]> =>
      new Map(changed.flatMap((file) => [...this.#of(project, file)]))
    const [earlier, later] = [fieldsIn(this.versions.before), fieldsIn(this.versions.after)]
    const changes = [...new Set([...earlier.keys(), ...later.keys()])].map((owner) => {
      const [old = [], now = []] = [earlier.get(owner), later.get(owner)]
      return { gone: old.filter((name) => !now.includes(name)), fresh: now.filter((name) => !old.includes(name)) }
    })
    const all = (side: 'gone' | 'fresh'): Set<string> => new Set(changes.flatMap((change) => change[side]))
    const [gone, fresh] = [all('gone'), all('fresh')]
    return {
      isGone: (name) => gone.has(name),
      isFresh: (name) => fresh.has(name),
      isRenamed: (old, now) =>
        changes.some(
          (change) => change.gone.length === change.fresh.length && change.fresh[change.gone.indexOf(old)] === now,
        ),
    }
  }

  #of(project: ConfiguredProject, file: string): Outline {
    const key = `${file} ${project.sources.digestOf(file)}`
    const outline = this.#parsed.get(key) ?? outlineOf(file, textOf(project, file))
    this.#parsed.set(key, outline)
    return outline
  }
}
