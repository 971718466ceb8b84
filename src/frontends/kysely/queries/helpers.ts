// Whether code has to do with a query, be it only through the helpers that it calls, as `paginate(scope(base(db)))` has.
import { ts } from 'ts-morph'
import type { SourceProject } from '../../../host/project/project.js'
import { findAll, isFunctionNode, methodOf, perNode, unwrap } from '../../../host/project/syntax.js'
import { RUNS_QUERY } from '../methods.js'

function isWork(node: ts.Node): boolean {
  const method = methodOf(node) ?? ''
  return ts.isAwaitExpression(node) || (RUNS_QUERY.test(method) && method !== 'executeQuery')
}

/** Whether a function waits for something or runs a query itself, and so hands no builder back. */
export const doesOwnWork = perNode((code: ts.Node): boolean => findAll(code, isWork, isFunctionNode).length > 0)

/** The function that a declaration is or holds, also inside a wrapper such as `cache(…)`. */
function functionOf(declaration: ts.Node): ts.Node {
  const holder = ts.isVariableDeclaration(declaration) || ts.isPropertyDeclaration(declaration)
  const value = holder && declaration.initializer ? unwrap(declaration.initializer) : declaration
  return (ts.isCallExpression(value) && value.arguments.find(isFunctionNode)) || value
}

export class QueryHelpers {
  private readonly known = new Map<ts.Node, boolean>()

  constructor(private readonly project: SourceProject) {}

  /** Whether it calls a function of the project that has no query, and only the name of one of Kysely's. */
  isNamesake(call: ts.Node): boolean {
    const { builder, references } = this.project
    const isPlainCall = ts.isCallExpression(call) && ts.isIdentifier(call.expression)
    const callee = isPlainCall ? references.origins.functionOf(call.expression) : undefined
    return callee !== undefined && isFunctionNode(callee) && !!callee.body && !builder.mayHoldQuery(callee.body)
  }

  /** False only if the code neither holds a part of a query, nor gets one from a helper, nor gives one a callback. */
  mayBuildQuery(code: ts.Node): boolean {
    const { builder, references } = this.project
    if (builder.mayHoldQuery(code)) return true
    const known = this.known.get(code)
    if (known !== undefined) return known
    this.known.set(code, false)
    const isHelper = (node: ts.Node): boolean =>
      !ts.isClassLike(node) && !doesOwnWork(functionOf(node)) && this.mayBuildQuery(node)
    const givesCallback = (call: ts.Node): boolean => {
      if (!ts.isCallExpression(call) || !call.arguments.some(isFunctionNode)) return false
      const callee = references.origins.functionOf(call.expression)
      return callee !== undefined && builder.mayHoldQuery(callee)
    }
    const builds = [...references.namedIn(code).nodes].some(isHelper) || findAll(code, givesCallback).length > 0
    this.known.set(code, builds)
    return builds
  }
}
