// The declarations of a file: the pieces between which dependence is traced.
import { ts } from 'ts-morph'
import { boundNames, hasModifier, nameOf, perNode } from '../project/syntax.js'

export type ClassMember = ts.ClassElement | ts.ParameterDeclaration

/** A class's members, with the fields that its constructor declares as parameters. */
export const membersOf = perNode((owner: ts.ClassLikeDeclaration): ClassMember[] =>
  owner.members.flatMap((member): ClassMember[] =>
    ts.isConstructorDeclaration(member)
      ? [member, ...member.parameters.filter((it) => ts.isParameterPropertyDeclaration(it, member))]
      : [member],
  ),
)

function declaredIn(statement: ts.Statement): readonly ts.Node[] {
  if (ts.isVariableStatement(statement)) return statement.declarationList.declarations
  if (ts.isClassDeclaration(statement)) return [statement, ...membersOf(statement)]
  if (ts.isModuleDeclaration(statement)) {
    return statement.body && ts.isModuleBlock(statement.body) ? statement.body.statements.flatMap(declaredIn) : []
  }
  const holdsNoCode =
    ts.isImportDeclaration(statement) ||
    ts.isExportDeclaration(statement) ||
    ts.isInterfaceDeclaration(statement) ||
    ts.isTypeAliasDeclaration(statement) ||
    (ts.isFunctionDeclaration(statement) && !statement.body)
  return holdsNoCode ? [] : [statement]
}

/** Each top-level variable, function, class, member of a class and other statement, in the file's order. */
export const declarationsOf = perNode((file: ts.SourceFile): ts.Node[] => file.statements.flatMap(declaredIn))

/** The innermost declaration that holds the node. */
export const declarationAround = perNode((node: ts.Node): ts.Node | undefined =>
  declarationsOf(node.getSourceFile()).findLast(({ pos, end }) => pos <= node.pos && node.end <= end),
)

/** The class that the declaration is a member of. */
export function classAround({ parent }: ts.Node): ts.ClassLikeDeclaration | undefined {
  const owner = ts.isConstructorDeclaration(parent) ? parent.parent : parent
  return ts.isClassLike(owner) ? owner : undefined
}

/** The names that the declaration binds. A statement that only runs has none. */
export function namesOf(declaration: ts.Node): string[] {
  if (ts.isVariableDeclaration(declaration)) return boundNames(declaration.name)
  if (ts.isConstructorDeclaration(declaration)) return ['constructor']
  const name = nameOf(declaration)
  if (name !== undefined) return [name]
  return ts.isExportAssignment(declaration) || hasModifier(declaration, ts.SyntaxKind.DefaultKeyword) ? ['default'] : []
}

/** `slugify` or `Pages.limit`. Empty for a statement that only runs. */
export function qualifiedName(declaration: ts.Node): string {
  const owner = classAround(declaration)
  return [...(owner ? namesOf(owner) : []), namesOf(declaration).join()].join('.')
}
