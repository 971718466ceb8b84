// A doc comment `@equivalentTo other` declares its function to be a correct rewrite of `other`.
import { ts } from 'ts-morph'
import { invalid } from '../../../core/problem.js'
import type { KyselyRuntime } from '../build/state.js'
import { declaredClass, findMethod } from '../../../host/evaluate/classes.js'
import { asProblem, type Callable, createMachine, memberOfClass } from '../../../host/evaluate/evaluator.js'
import { innerScope, type Machine } from '../../../host/evaluate/machine.js'
import type { ExtractedRule } from '../../extractor.js'
import type { SourceProject } from '../../../host/project/project.js'
import {
  enclosingName,
  findAll,
  isFunctionNode,
  lineAt,
  methodOf,
  nameOf,
  parametersOf,
} from '../../../host/project/syntax.js'
import { is, type JsValue } from '../../../host/values/value.js'
import { QUERY_STARTS, RUNS_QUERY } from '../methods.js'
import { partsOfPair } from './pair-of.js'
import type { ProgramsOf } from './whole-functions.js'

const TAG = /(?<=^\/\*\*|^\s*\*|\s)@equivalentTo\b[ \t]*(?:\{@link\s+)?([\p{L}\d_$.#]*)/gmu

export function annotatedRules(
  runtime: KyselyRuntime,
  project: SourceProject,
  file: ts.SourceFile,
  programsOf: ProgramsOf,
): ExtractedRule[] {
  if (!file.text.includes('@equivalentTo')) return []
  const holders = findAll(
    file,
    (node) => ts.isStatement(node) || ts.isClassElement(node) || ts.isObjectLiteralElementLike(node),
  )
  return holders.flatMap((holder) => {
    const comments = file.text.slice(holder.pos, holder.getStart()).match(/\/\/.*|\/\*[^]*?\*\//g) ?? []
    const others = comments.filter((text) => text.startsWith('/**')).flatMap((text) => [...text.matchAll(TAG)])
    return others.map(([, other = '']) =>
      ruleOf(runtime, project, programsOf, holder, other.replace(/\.$/, ''), others.length > 1),
    )
  })
}

function ruleOf(
  runtime: KyselyRuntime,
  project: SourceProject,
  programsOf: ProgramsOf,
  holder: ts.Node,
  other: string,
  isOneOfSeveral: boolean,
): ExtractedRule {
  const declaration = (ts.isVariableStatement(holder) && holder.declarationList.declarations[0]) || holder
  const name = enclosingName(declaration)
  const place = {
    file: holder.getSourceFile().fileName,
    line: lineAt(holder, (ts.getNameOfDeclaration(declaration as ts.Declaration) ?? holder).getStart()),
  }
  const head = { id: isOneOfSeveral ? `${name} as ${other}` : name, ...place }
  let programs: () => ReturnType<ProgramsOf> = () => undefined
  try {
    if (!other) throw invalid('`@equivalentTo` needs the name of a function', place)
    const machine = createMachine(project, holder)
    const after = annotated(machine, declaration)
    if (!is(after.callee, 'closure'))
      throw invalid('`@equivalentTo` belongs on a top-level function or a method', place)
    const before = named(machine, other, after, declaration)
    if (!is(before.callee, 'closure'))
      throw invalid(`\`@equivalentTo\` names \`${other}\`, which is no function in reach`, place)
    if (before.callee.node === after.callee.node)
      throw invalid('`@equivalentTo` names the function that it is on', place)
    const [first] = parametersOf(before.callee.node)
    const takesDb =
      first !== undefined && (first.type ? machine.annotations.declared(first).type === 'db' : isUsedAsDb(first))
    programs = (): ReturnType<ProgramsOf> => programsOf(before, after, takesDb)
    machine.node = holder
    const { inputs, columns, ...sides } = partsOfPair(runtime, machine, { before, after, takesDb }, place)
    return {
      ...head,
      pair: {
        ...head,
        inputs,
        before: sides.before,
        after: sides.after,
        matchColumns: 'name',
        ...(columns && { columns }),
      },
    }
  } catch (error) {
    const problem = asProblem(error, holder)
    return { ...head, problem, ...(problem.verdict === 'unsupported' && { programs: programs() }) }
  }
}

/** Whether the function starts a query on the parameter, or runs raw SQL on it. */
function isUsedAsDb(parameter: ts.ParameterDeclaration): boolean {
  const isUse = (node: ts.Node): boolean => {
    if (!ts.isIdentifier(node) || node.text !== nameOf(parameter)) return false
    const { parent } = node
    if (ts.isPropertyAccessExpression(parent))
      return parent.expression === node && (QUERY_STARTS.has(parent.name.text) || parent.name.text === 'with')
    return RUNS_QUERY.test(methodOf(parent) ?? '')
  }
  return findAll(parameter.parent, isUse).length > 0
}

function annotated(machine: Machine, node: ts.Node): Callable {
  const { parent } = node
  const name = nameOf(node) ?? 'default'
  if (ts.isClassElement(node) && ts.isClassLike(parent)) {
    // The comment may be on an overload's signature.
    const implementation = parent.members.find(
      (member) => nameOf(member) === name && isFunctionNode(member) && member.body,
    )
    return memberOfClass(machine, implementation ?? node, parent)
  }
  if (ts.findAncestor(parent, isFunctionNode)) return { callee: undefined }
  if (ts.isObjectLiteralExpression(parent)) {
    const self = machine.evaluate(parent, innerScope())
    return { callee: machine.get(self, name), self }
  }
  return {
    callee: machine.resolve(machine.project.lookup(name, node, 'value') ?? { kind: 'declared', name, nodes: [node] }),
  }
}

/** `other`, `this.other`, `Class.other`, `Class#other` or `namespace.other`. */
function named(machine: Machine, path: string, { self }: Callable, from: ts.Node): Callable {
  const [root = '', ...members] = path.split(/\.|(?<=\w)#/).filter((name) => name !== 'prototype')
  const member = (owner: JsValue, name: string): Callable => {
    if (!is(owner, 'class')) return { callee: owner === undefined ? undefined : machine.get(owner, name), self: owner }
    const isOwn = is(self, 'unknown') && self.shape.declaration === owner.node
    const instance = isOwn ? self : machine.symbols.unknown(`a ${root}`, machine.annotations.instance(owner.node))
    const method = findMethod(machine, declaredClass(machine, instance), name, instance)
    return method ? { callee: method.value, self: instance } : { callee: machine.get(owner, name), self: owner }
  }
  const sibling = members.length === 0 && self !== undefined && root !== nameOf(from) ? member(self, root) : undefined
  if (is(sibling?.callee, 'closure')) return sibling
  const target = machine.project.lookup(root, from, 'value')
  const start: Callable = { callee: root === 'this' ? self : target && machine.resolve(target) }
  return members.reduce(({ callee }, name) => member(callee, name), start)
}
