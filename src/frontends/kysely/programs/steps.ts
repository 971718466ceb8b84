// Translates the statements of TypeScript to steps.
import { ts } from 'ts-morph'
import type { Step } from '../../../core/program/code.js'
import { boundNames } from '../../../host/project/syntax.js'
import { isVar, literal, type Translator, UNDEFINED, unfollowed } from './translator.js'

function namesIn(list: ts.Node | undefined): string[] {
  if (!list || !ts.isVariableDeclarationList(list)) return []
  return list.declarations.flatMap((declaration) => (isVar(declaration) ? [] : boundNames(declaration.name)))
}

function declaredIn(statements: readonly ts.Statement[]): string[] {
  return statements.flatMap((node) => {
    if (ts.isVariableStatement(node)) return namesIn(node.declarationList)
    const isNamed = ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node) || ts.isEnumDeclaration(node)
    return isNamed && node.name ? [node.name.text] : []
  })
}

function sequence(steps: readonly Step[]): Step {
  const [only] = steps
  return only && steps.length === 1 ? only : { kind: 'block', locals: [], steps }
}

function declarations(translator: Translator, list: ts.VariableDeclarationList): Step[] {
  if (list.flags & ts.NodeFlags.Using) return [{ kind: 'evaluate', value: unfollowed(list) }]
  return list.declarations.flatMap(({ name, initializer }): Step[] =>
    initializer
      ? [
          {
            kind: 'evaluate',
            value: { kind: 'assign', target: translator.binding(name), value: translator.code(initializer) },
          },
        ]
      : [],
  )
}

/** Functions come first, since they can be called above their declaration. */
function hoisted(translator: Translator, statements: readonly ts.Statement[]): Step[] {
  const isCode = (node: ts.Statement): boolean =>
    !ts.isTypeAliasDeclaration(node) && !ts.isInterfaceDeclaration(node) && !ts.isEmptyStatement(node)
  const functions = statements.filter(ts.isFunctionDeclaration).filter(({ body }) => body)
  const others = statements.filter((node) => !ts.isFunctionDeclaration(node) && isCode(node))
  return [...functions, ...others].map((node) => translator.step(node))
}

function loop(translator: Translator, node: ts.IterationStatement, label: string | undefined): Step {
  const named = label === undefined ? {} : { label }
  const body = (): Step => translator.step(node.statement)
  if (ts.isWhileStatement(node) || ts.isDoStatement(node))
    return {
      kind: 'loop',
      ...named,
      locals: [],
      when: translator.code(node.expression),
      body: body(),
      testsLast: ts.isDoStatement(node),
    }
  if (ts.isForStatement(node)) {
    const { initializer, condition, incrementor } = node
    return translator.within(namesIn(initializer), (locals) => ({
      kind: 'loop',
      ...named,
      locals,
      start:
        initializer &&
        (ts.isVariableDeclarationList(initializer)
          ? sequence(declarations(translator, initializer))
          : { kind: 'evaluate', value: translator.code(initializer) }),
      when: condition ? translator.code(condition) : literal(true),
      next: incrementor && translator.code(incrementor),
      body: body(),
    }))
  }
  if (!ts.isForOfStatement(node) && !ts.isForInStatement(node)) return { kind: 'evaluate', value: unfollowed(node) }
  const { initializer } = node
  const source = translator.code(node.expression)
  return translator.within(namesIn(initializer), (locals) => {
    const [variable] = ts.isVariableDeclarationList(initializer) ? initializer.declarations : []
    const target = ts.isVariableDeclarationList(initializer)
      ? variable
        ? translator.binding(variable.name)
        : unfollowed(initializer)
      : translator.target(initializer)
    return { kind: 'each', ...named, locals, target, source, overKeys: ts.isForInStatement(node), body: body() }
  })
}

function attempt(translator: Translator, { tryBlock, catchClause, finallyBlock }: ts.TryStatement): Step {
  const variable = catchClause?.variableDeclaration?.name
  return {
    kind: 'try',
    body: translator.step(tryBlock),
    handler:
      catchClause &&
      translator.within(variable ? boundNames(variable) : [], (locals) => ({
        locals,
        target: variable && translator.binding(variable),
        body: translator.step(catchClause.block),
      })),
    finalizer: finallyBlock && translator.step(finallyBlock),
  }
}

export function translateStep(translator: Translator, node: ts.Statement): Step {
  if (ts.isBlock(node))
    return translator.within(declaredIn(node.statements), (locals) => ({
      kind: 'block',
      locals,
      steps: hoisted(translator, node.statements),
    }))
  if (ts.isExpressionStatement(node)) return { kind: 'evaluate', value: translator.code(node.expression) }
  if (ts.isVariableStatement(node)) return sequence(declarations(translator, node.declarationList))
  if (ts.isReturnStatement(node))
    return { kind: 'return', value: node.expression ? translator.code(node.expression) : UNDEFINED }
  if (ts.isThrowStatement(node)) return { kind: 'throw', value: translator.code(node.expression) }
  if (ts.isIfStatement(node)) {
    const branch = (inner: ts.Statement): Step =>
      translator.step(
        ts.isBlock(inner) && declaredIn(inner.statements).length === 0 && inner.statements.length === 1
          ? (inner.statements[0] ?? inner)
          : inner,
      )
    return {
      kind: 'if',
      when: translator.code(node.expression),
      then: branch(node.thenStatement),
      otherwise: node.elseStatement && branch(node.elseStatement),
    }
  }
  if (ts.isFunctionDeclaration(node) && node.name)
    return {
      kind: 'evaluate',
      value: { kind: 'assign', target: translator.binding(node.name), value: translator.function(node) },
    }
  if (ts.isIterationStatement(node, false)) return loop(translator, node, undefined)
  if (ts.isLabeledStatement(node) && ts.isIterationStatement(node.statement, false))
    return loop(translator, node.statement, node.label.text)
  if (ts.isBreakOrContinueStatement(node))
    return { kind: ts.isBreakStatement(node) ? 'break' : 'continue', label: node.label?.text }
  if (ts.isTryStatement(node)) return attempt(translator, node)
  if (ts.isEmptyStatement(node)) return sequence([])
  if (!ts.isSwitchStatement(node)) return { kind: 'evaluate', value: unfollowed(node) }
  const { clauses } = node.caseBlock
  const value = translator.code(node.expression)
  return translator.within(declaredIn(clauses.flatMap(({ statements }) => [...statements])), (locals) => ({
    kind: 'switch',
    locals,
    value,
    clauses: clauses.map((clause) => ({
      test: ts.isCaseClause(clause) ? translator.code(clause.expression) : undefined,
      steps: hoisted(translator, clause.statements),
    })),
  }))
}
