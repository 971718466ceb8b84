// Finds the functions of a file that can be called from outside, and makes a program of each.
import { relative, sep } from 'node:path'
import type { KyselyPlugin } from 'kysely'
import { ts } from 'ts-morph'
import type { Code } from '../../../core/program/code.js'
import type { BuilderSetup, Program } from '../../../core/program/program.js'
import type { SourceProject } from '../../../host/project/project.js'
import {
  enclosingName,
  findAll,
  type FunctionNode,
  hasModifier,
  isFunctionNode,
  lineAt,
  nameOf,
  parametersOf,
  perNode,
  unwrap,
} from '../../../host/project/syntax.js'
import type { ExtractedFunction } from '../../extractor.js'
import { Declarations, isHidden } from './declarations.js'
import { digestsOf } from './digests.js'
import { Linked, mentionsOf, type Piece, Senders } from './link.js'
import { literal } from './translator.js'

const COPYABLE_PLUGIN = /^(?:CamelCase|ParseJSONResults|DeduplicateJoins|HandleEmptyInLists)Plugin$/

/** Undefined if a plugin cannot be made again from plain data, as a worker would have to. */
export function builderSetupOf(root: string, plugins: readonly KyselyPlugin[]): BuilderSetup | undefined {
  const copies = plugins.map((plugin) => {
    const options: unknown = Reflect.get(plugin, 'opt')
    const entries = Object.entries(options instanceof Object ? options : {})
    const named = entries.map(([key, value]): [string, unknown] => [
      key,
      typeof value === 'function' ? (value as { name: string }).name : value,
    ])
    return { name: plugin.constructor.name, options: Object.fromEntries(named) }
  })
  return copies.every(({ name }) => COPYABLE_PLUGIN.test(name)) ? { root, plugins: copies } : undefined
}

/** The declaration, member or statement that gives the function its name. */
function holderOf(node: FunctionNode): ts.Node {
  const { parent } = node
  return ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isPropertyAssignment(parent)
    ? parent
    : node
}

/** Whether it is called from outside the function around it, if there is one. */
function isUnit(node: ts.Node): node is FunctionNode {
  if (!isFunctionNode(node) || !node.body || ts.isConstructorDeclaration(node) || ts.isAccessor(node)) return false
  const outer = ts.findAncestor(node.parent, isFunctionNode)
  const holder = holderOf(node)
  if (!outer || ts.isClassElement(holder)) return true
  if (ts.isObjectLiteralElement(holder)) return !ts.isCallExpression(holder.parent.parent)
  if (ts.isCallExpression(node.parent)) return enclosingName(node) !== enclosingName(node.parent)
  const name = nameOf(holder)
  return findAll(outer, (it) => ts.isShorthandPropertyAssignment(it) && it.name.text === name).length > 0
}

const unitsIn = perNode((file: ts.SourceFile): Map<ts.Node, string> => {
  const counts = new Map<string, number>()
  const named = findAll(file, isUnit).map((node): [ts.Node, string] => {
    const name = enclosingName(node)
    counts.set(name, (counts.get(name) ?? 0) + 1)
    return [node, counts.get(name) === 1 ? name : `${name} (${counts.get(name)})`]
  })
  return new Map(named)
})

/** The function that a declaration or member holds. */
export function functionIn(node: ts.Node | undefined): FunctionNode | undefined {
  const holds =
    node && (ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node))
  const value = holds && node.initializer ? unwrap(node.initializer) : node
  return value && isFunctionNode(value) ? value : undefined
}

export class ProgramReader {
  private readonly source: Declarations

  constructor(
    project: SourceProject,
    private readonly root: string,
  ) {
    this.source = new Declarations(project, root)
  }

  functionsOf(file: ts.SourceFile, within?: readonly number[]): ExtractedFunction[] {
    const isWanted = (node: ts.Node): boolean =>
      !within || ts.findAncestor(node, (it) => !ts.isSourceFile(it) && within.includes(it.getStart())) !== undefined
    return [...unitsIn(file).keys()].filter(isUnit).flatMap((node) => (isWanted(node) && this.describe(node)) || [])
  }

  programNamed(file: ts.SourceFile, id: string): Program | undefined {
    const node = [...unitsIn(file).keys()].filter(isUnit).find((unit) => this.idOf(unit) === id)
    return node && this.program(node)
  }

  program(node: FunctionNode): Program {
    const { entry, parameters } = this.entryOf(node)
    return { entry, parameters, declarations: new Linked(this.source, [entry, parameters]).declarations() }
  }

  private idOf(node: ts.Node): string | undefined {
    const file = node.getSourceFile()
    const name = unitsIn(file).get(node)
    return name && `${relative(this.root, file.fileName).split(sep).join('/')}#${name}`
  }

  private entryOf(node: FunctionNode): Pick<Program, 'entry' | 'parameters'> & { receiver?: Code } {
    const { source } = this
    const declared = parametersOf(node)
    const parameters = source.annotations.parameters(node).map((shape, index) => ({
      name: (declared[index] && nameOf(declared[index])) ?? '',
      shape: source.shape(shape),
    }))
    const holder = holderOf(node)
    const [name, owner] = [nameOf(holder), holder.parent]
    const isDeclared = name !== undefined && (ts.isFunctionDeclaration(holder) || ts.isVariableDeclaration(holder))
    if (isDeclared) return { entry: { kind: 'declared', id: source.idOf(holder, name) }, parameters }
    let receiver: Code | undefined
    if (ts.isClassLike(owner)) {
      const id = source.idOf(owner, nameOf(owner) ?? 'default')
      const isStatic = hasModifier(holder, ts.SyntaxKind.StaticKeyword)
      receiver = isStatic
        ? { kind: 'declared', id }
        : { kind: 'given', name: 'this', shape: { type: 'object', instanceOf: id } }
    } else if (
      ts.isObjectLiteralExpression(owner) &&
      findAll(node, ({ kind }) => kind === ts.SyntaxKind.ThisKeyword).length > 0
    ) {
      receiver = source.translator().code(owner)
    }
    if (!receiver || name === undefined) return { entry: source.translator().function(node), parameters }
    return { entry: { kind: 'get', object: receiver, key: literal(name) }, receiver, parameters }
  }

  private describe(node: FunctionNode): ExtractedFunction | undefined {
    const { source } = this
    const code = source.translator().function(node)
    const id = this.idOf(node)
    if (code.kind !== 'function' || id === undefined || takesCode(source, node)) return undefined
    const { receiver, parameters } = this.entryOf(node)
    const classes = mentionsOf({ receiver: receiver?.kind === 'object' ? undefined : receiver, parameters }).ids
    const context = classes.map((each): Code => ({ kind: 'declared', id: each }))
    const senders = new Senders(new Linked(source, [code, context]))
    const unitOf = (piece: Piece): string | undefined => {
      const inner = functionIn(piece.node)
      return inner && inner !== node && !takesCode(source, inner) ? this.idOf(inner) : undefined
    }
    const holder = holderOf(node)
    const file = node.getSourceFile()
    return {
      id,
      file: file.fileName,
      enclosing: enclosingName(node),
      line: lineAt(node, (ts.getNameOfDeclaration(holder as ts.Declaration) ?? holder).getStart()),
      endLine: lineAt(node, node.end),
      isPrivate: this.isPrivate(holder),
      maySend: senders.maySend(code),
      signature: JSON.stringify(parameters),
      digests: digestsOf(source, code, context, senders, unitOf),
    }
  }

  /** Whether all its callers are in its own file. */
  private isPrivate(holder: ts.Node): boolean {
    if (ts.isClassElement(holder)) return isHidden(holder) && !hasModifier(holder, ts.SyntaxKind.ProtectedKeyword)
    const [name, file] = [nameOf(holder), holder.getSourceFile()]
    if (name === undefined || ts.isObjectLiteralElement(holder) || ts.findAncestor(holder.parent, isFunctionNode))
      return false
    const isOtherUse = (it: ts.Node): boolean =>
      ts.isIdentifier(it) &&
      it.text === name &&
      it.parent !== holder &&
      !(ts.isCallExpression(it.parent) && it.parent.expression === it)
    const isExported = (ts.getCombinedModifierFlags(holder as ts.Declaration) & ts.ModifierFlags.Export) !== 0
    return !isExported && findAll(file, isOtherUse).length === 0
  }
}

/** A function that is handed a query to run is judged through its callers. */
function takesCode({ annotations }: Declarations, node: FunctionNode): boolean {
  return annotations.parameters(node).some(({ type }) => type === 'builder')
}
