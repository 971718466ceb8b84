// Unknowns are equal when their names are. So two different things that are called alike must get different names.
import type { ts } from 'ts-morph'
import type { NameTarget } from '../project/modules.js'
import type { SourceProject } from '../project/project.js'
import { type CodeDescription, digest } from './describe.js'

export class UniqueNames {
  private readonly declarations = new Map<string, ts.Node>()
  private readonly codeByPattern = new Map<string, CodeDescription[]>()
  private readonly codeNames = new Set<string>()

  constructor(private readonly project: SourceProject) {}

  /**
   * The name, followed by the declaration's file if another already has it. A number would depend on the order in which
   * the code meets them, and so could stand for different declarations in two versions of a function.
   */
  ofDeclaration(name: string, declaration: ts.Node): string {
    let unique = name
    while ((this.declarations.get(unique) ?? declaration) !== declaration) unique += ` (${shortPathOf(declaration)})`
    this.declarations.set(unique, declaration)
    return unique
  }

  /** Two pieces of code share a name only if they are written alike and refer to the same declarations. */
  ofCode(code: CodeDescription): string {
    const alike = this.codeByPattern.get(code.pattern) ?? []
    const twin = alike.find((other) => this.referToTheSame(code, other))
    if (twin) return twin.name
    let { name } = code
    while (this.codeNames.has(name)) name = digest(name + shortPathOf(code.node))
    this.codeNames.add(name)
    this.codeByPattern.set(code.pattern, [...alike, { ...code, name }])
    return name
  }

  private referToTheSame(left: CodeDescription, right: CodeDescription): boolean {
    const identify = (name: string, from: ts.Node): string =>
      identityOf(this.project.lookup(name, from, 'value')) ?? name
    return left.outerNames.every((name, index) => {
      const other = right.outerNames[index] ?? ''
      return (left.node === right.node && name === other) || identify(name, left.node) === identify(other, right.node)
    })
  }
}

/** Its file and that file's folder, which are the same wherever the project is checked out. */
function shortPathOf(node: ts.Node): string {
  return node.getSourceFile().fileName.split(/[/\\]/).slice(-2).join('/')
}

function identityOf(target: NameTarget | undefined): string | undefined {
  if (!target) return undefined
  if (target.kind === 'external') return `${target.module} ${target.name ?? ''}`
  const node = target.kind === 'module' ? target.container : target.nodes[0]
  return node && `${node.getSourceFile().fileName} ${node.pos} ${target.kind === 'module' ? '' : target.name}`
}
