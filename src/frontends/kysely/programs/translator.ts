// Translates the syntax of one declaration to plain code. `steps.ts` has the statements.
import { createHash } from 'node:crypto'
import { ts } from 'ts-morph'
import type {
  Access,
  Code,
  FunctionCode,
  Local,
  Pattern,
  PatternPart,
  Spread,
  Step,
  Unfollowed,
} from '../../../core/program/code.js'
import { isAssignment } from '../../../host/project/mutations.js'
import {
  boundNames,
  findAll,
  type FunctionNode,
  hasModifier,
  isFunctionNode,
  nameOf,
  parametersOf,
  quote,
  unwrap,
} from '../../../host/project/syntax.js'

export const UNDEFINED: Code = { kind: 'literal' }

export function literal(value: string | number | boolean | null): Code {
  return { kind: 'literal', value }
}

export function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16)
}

export function unfollowed(node: ts.Node): Unfollowed {
  return { kind: 'unfollowed', what: quote(node), digest: digestOf(node.getText().replace(/\s+/g, '')) }
}

export interface TranslatorParts {
  /** What a name, or a dotted path that starts at a module, stands for when it is no local variable. */
  outer(path: ts.Identifier | ts.PropertyAccessExpression): Code | undefined
  step(translator: Translator, node: ts.Statement): Step
}

export class Translator {
  private readonly scopes: Map<string, Local>[] = []
  private slots = 0

  constructor(private readonly parts: TranslatorParts) {}

  /** Translates code in which these names are new variables. */
  within<T>(names: readonly string[], translate: (locals: Local[]) => T): T {
    const scope = new Map(
      [...new Set(names)].map((name): [string, Local] => [name, { kind: 'local', slot: this.slots++ }]),
    )
    this.scopes.push(scope)
    const result = translate([...scope.values()])
    this.scopes.pop()
    return result
  }

  step(node: ts.Statement): Step {
    return this.parts.step(this, node)
  }

  function(node: FunctionNode): FunctionCode | Unfollowed {
    const { body } = node
    if (!body || node.asteriskToken) return unfollowed(node)
    const parameters = parametersOf(node)
    const hoisted = findAll(body, isVar, isFunctionNode).filter(ts.isVariableDeclaration)
    const names = [...parameters, ...hoisted].flatMap(({ name }) => boundNames(name))
    return this.within(names, (locals) => {
      const properties = parameters.flatMap((parameter) => {
        const name = nameOf(parameter) ?? ''
        const value = ts.isParameterPropertyDeclaration(parameter, node) && this.local(name)
        return value ? [{ name, value }] : []
      })
      return {
        kind: 'function',
        parameters: { kind: 'items', parts: parameters.map((parameter) => this.bindingPart(parameter)) },
        locals,
        body: ts.isBlock(body)
          ? this.step(body)
          : { kind: 'block', locals: [], steps: [{ kind: 'return', value: this.code(body) }] },
        isAsync: hasModifier(node, ts.SyntaxKind.AsyncKeyword),
        isArrow: ts.isArrowFunction(node),
        ...(properties.length > 0 && { properties }),
      }
    })
  }

  binding(name: ts.BindingName): Pattern {
    if (ts.isIdentifier(name)) return this.local(name.text) ?? unfollowed(name)
    if (ts.isArrayBindingPattern(name))
      return {
        kind: 'items',
        parts: name.elements.map((each) => (ts.isBindingElement(each) ? this.bindingPart(each) : {})),
      }
    const parts = name.elements.map((element) => {
      const key = element.propertyName ?? element.name
      return { ...this.bindingPart(element), key: ts.isPropertyName(key) ? this.key(key) : UNDEFINED }
    })
    return { kind: 'fields', parts }
  }

  target(written: ts.Expression): Pattern {
    const node = unwrap(written)
    const part = (item: ts.Expression): PatternPart => {
      if (ts.isSpreadElement(item)) return { target: this.target(item.expression), isRest: true }
      if (isAssignment(item)) return { target: this.target(item.left), fallback: this.code(item.right) }
      return ts.isOmittedExpression(item) ? {} : { target: this.target(item) }
    }
    if (ts.isArrayLiteralExpression(node)) return { kind: 'items', parts: node.elements.map(part) }
    if (ts.isObjectLiteralExpression(node)) {
      const parts = node.properties.map((property): PatternPart => {
        if (ts.isPropertyAssignment(property)) return { ...part(property.initializer), key: this.key(property.name) }
        const isPlain = ts.isShorthandPropertyAssignment(property) && !property.objectAssignmentInitializer
        return isPlain
          ? { target: this.target(property.name), key: literal(property.name.text) }
          : { target: unfollowed(property) }
      })
      return { kind: 'fields', parts }
    }
    const code = this.code(node)
    return code.kind === 'local' || code.kind === 'get' || code.kind === 'declared' ? code : unfollowed(node)
  }

  code(written: ts.Expression): Code {
    const node = unwrap(written)
    const code = this.link(node)
    return ts.isOptionalChain(node) ? { kind: 'chain', operand: code } : code
  }

  local(name: string): Local | undefined {
    return this.scopes.findLast((scope) => scope.has(name))?.get(name)
  }

  private bindingPart({ name, initializer, dotDotDotToken }: ts.BindingElement | ts.ParameterDeclaration): PatternPart {
    return {
      target: this.binding(name),
      ...(initializer && { fallback: this.code(initializer) }),
      ...(dotDotDotToken && { isRest: true }),
    }
  }

  private key(name: ts.PropertyName): Code {
    return ts.isComputedPropertyName(name) ? this.code(name.expression) : literal(name.text)
  }

  private list(nodes: readonly ts.Expression[] = []): (Code | Spread)[] {
    return nodes.map((node) =>
      ts.isSpreadElement(node) ? { kind: 'spread', operand: this.code(node.expression) } : this.code(node),
    )
  }

  /** The receiver of a link. Inside an optional chain it belongs to the same chain. */
  private receiver(link: ts.AccessExpression | ts.CallExpression): Code {
    return ts.isOptionalChain(link) ? this.link(unwrap(link.expression)) : this.code(link.expression)
  }

  private access(node: ts.AccessExpression): Code {
    let root: ts.Expression = node
    while (ts.isPropertyAccessExpression(root)) root = root.expression
    const startsOutside = ts.isPropertyAccessExpression(node) && ts.isIdentifier(root) && !this.local(root.text)
    const access = (): Access => ({
      kind: 'get',
      object: this.receiver(node),
      key: ts.isPropertyAccessExpression(node) ? literal(node.name.text) : this.code(node.argumentExpression),
      ...(node.questionDotToken && { optional: true }),
    })
    return (startsOutside ? this.parts.outer(node) : undefined) ?? access()
  }

  private link(node: ts.Expression): Code {
    if (ts.isIdentifier(node))
      return (
        this.local(node.text) ?? (node.text === 'undefined' ? UNDEFINED : (this.parts.outer(node) ?? unfollowed(node)))
      )
    if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) return this.access(node)
    if (ts.isCallExpression(node))
      return {
        kind: 'call',
        callee: this.receiver(node),
        args: this.list(node.arguments),
        ...(node.questionDotToken && { optional: true }),
      }
    if (ts.isNewExpression(node))
      return { kind: 'new', callee: this.code(node.expression), args: this.list(node.arguments) }
    if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return this.function(node)
    if (ts.isAwaitExpression(node)) return { kind: 'await', operand: this.code(node.expression) }
    if (ts.isArrayLiteralExpression(node)) return { kind: 'array', items: this.list(node.elements) }
    if (ts.isObjectLiteralExpression(node)) return this.object(node)
    if (ts.isTemplateExpression(node)) return this.template(node)
    if (ts.isTaggedTemplateExpression(node)) return { ...this.template(node.template), tag: this.code(node.tag) }
    if (ts.isConditionalExpression(node))
      return {
        kind: 'conditional',
        when: this.code(node.condition),
        then: this.code(node.whenTrue),
        otherwise: this.code(node.whenFalse),
      }
    return this.operation(node) ?? constant(node) ?? unfollowed(node)
  }

  private operation(node: ts.Expression): Code | undefined {
    const unary = (operator: string, operand: ts.Expression): Code => ({
      kind: 'unary',
      operator,
      operand: this.code(operand),
    })
    if (ts.isTypeOfExpression(node)) return unary('typeof', node.expression)
    if (ts.isVoidExpression(node)) return unary('void', node.expression)
    if (ts.isDeleteExpression(node)) return unary('delete', node.expression)
    if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
      const operator = ts.tokenToString(node.operator) ?? ''
      if (operator.length === 1) return unary(operator, node.operand)
      const givesOld = ts.isPostfixUnaryExpression(node)
      return {
        kind: 'assign',
        target: this.target(node.operand),
        operator: operator.slice(1),
        value: literal(1),
        givesOld,
      }
    }
    if (!ts.isBinaryExpression(node)) return undefined
    const { left, right } = node
    const operator = ts.tokenToString(node.operatorToken.kind) ?? ''
    if (!isAssignment(node)) return { kind: 'binary', operator, left: this.code(left), right: this.code(right) }
    return {
      kind: 'assign',
      target: this.target(left),
      value: this.code(right),
      ...(operator !== '=' && { operator: operator.slice(0, -1) }),
    }
  }

  private template(node: ts.TemplateLiteral): Extract<Code, { kind: 'template' }> {
    if (!ts.isTemplateExpression(node)) return { kind: 'template', texts: [node.text], values: [] }
    return {
      kind: 'template',
      texts: [node.head.text, ...node.templateSpans.map((span) => span.literal.text)],
      values: node.templateSpans.map((span) => this.code(span.expression)),
    }
  }

  private object(node: ts.ObjectLiteralExpression): Code {
    if (node.properties.some(ts.isAccessor)) return unfollowed(node)
    const members = node.properties.map((property) => {
      if (ts.isSpreadAssignment(property)) return { kind: 'spread', operand: this.code(property.expression) } as const
      const value = isFunctionNode(property)
        ? this.function(property)
        : this.code(ts.isPropertyAssignment(property) ? property.initializer : property.name)
      return { kind: 'member', key: this.key(property.name), value } as const
    })
    return { kind: 'object', members }
  }
}

export function isVar(node: ts.Node): boolean {
  return (
    ts.isVariableDeclaration(node) &&
    !ts.isCatchClause(node.parent) &&
    (node.parent.flags & ts.NodeFlags.BlockScoped) === 0
  )
}

const KEYWORDS = new Map<ts.SyntaxKind, Code>([
  [ts.SyntaxKind.TrueKeyword, literal(true)],
  [ts.SyntaxKind.FalseKeyword, literal(false)],
  [ts.SyntaxKind.NullKeyword, literal(null)],
  [ts.SyntaxKind.OmittedExpression, UNDEFINED],
  [ts.SyntaxKind.ThisKeyword, { kind: 'this' }],
  [ts.SyntaxKind.SuperKeyword, { kind: 'super' }],
])

function constant(node: ts.Expression): Code | undefined {
  if (ts.isStringLiteralLike(node)) return literal(node.text)
  if (ts.isNumericLiteral(node)) return Number.isFinite(Number(node.text)) ? literal(Number(node.text)) : undefined
  if (ts.isBigIntLiteral(node)) return { kind: 'bigint', digits: node.text.slice(0, -1) }
  if (!ts.isRegularExpressionLiteral(node)) return KEYWORDS.get(node.kind)
  const end = node.text.lastIndexOf('/')
  return { kind: 'regExp', source: node.text.slice(1, end), flags: node.text.slice(end + 1) }
}
