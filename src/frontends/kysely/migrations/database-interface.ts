// Finds the type that an application gives to Kysely, and reads its tables. TypeScript's checker resolves the types.
import { Project, ts } from 'ts-morph'
import { invalid, unsupported, type Place } from '../../../core/problem.js'
import type { SourceReader } from '../../../host/project/reader.js'
import { ImportResolver } from '../../../host/project/resolver.js'
import { readColumnType, type DeclaredColumnType } from './column-type.js'

export interface TypedTable {
  readonly name: string
  readonly place: Required<Pick<Place, 'file' | 'line'>>
  readonly columns: readonly (DeclaredColumnType & { readonly name: string })[]
}

const MAX_FILES = 3000
const USUAL_NAME = /^(?:db|database|tables|schema)(?:schema|tables)?(?:type)?$/i

/** The little that is needed of Kysely and Node, which need not be installed and would take seconds to check. */
const AMBIENT = `
  interface Buffer extends Uint8Array {}
  declare module 'kysely' {
    type ColumnType<S, I = S, U = S> = { __select__: S; __insert__: I; __update__: U }
    type Generated<S> = ColumnType<S, S | undefined, S>
    type GeneratedAlways<S> = ColumnType<S, never, never>
    type JSONColumnType<S, I = string, U = string> = ColumnType<S, I, U> & { __json__: true }
    type SqlBool = boolean
  }`

/** Undefined if the files declare no such type. Without a `name`, it is the one that is given to Kysely. */
export function readDatabaseInterface(
  paths: readonly string[],
  reader: SourceReader,
  name?: string,
): TypedTable[] | undefined {
  const program = createProgram(paths, reader)
  const checker = program.getTypeChecker()
  const files = paths.flatMap((path) => program.getSourceFile(path) ?? [])
  const database = chooseDatabase(files, checker, name)
  return database?.getProperties().map((table) => {
    const declaration = table.declarations?.[0]
    const file = declaration?.getSourceFile()
    const line = declaration && file ? file.getLineAndCharacterOfPosition(declaration.getStart()).line + 1 : 1
    const columns = checker
      .getNonNullableType(checker.getTypeOfSymbol(table))
      .getProperties()
      .map((column) => ({ name: column.name, ...readColumnType(column, checker) }))
    return { name: table.name, place: { file: file?.fileName ?? paths[0] ?? '', line }, columns }
  })
}

function createProgram(paths: readonly string[], reader: SourceReader): ts.Program {
  const resolver = new ImportResolver(reader, ['kysely'])
  const project = new Project({
    useInMemoryFileSystem: true,
    compilerOptions: { strict: true, lib: ['lib.es5.d.ts'], target: ts.ScriptTarget.ES2022, types: [] },
    resolutionHost: () => ({
      resolveModuleNames: (names, importer) =>
        names.map((name) => {
          const resolvedFileName = resolver.resolve(name, importer)
          return resolvedFileName === undefined ? undefined : { resolvedFileName }
        }),
    }),
  })
  project.createSourceFile('/verieql-ambient.d.ts', AMBIENT)
  const reached = new Set(paths)
  for (const path of reached) {
    if (reached.size > MAX_FILES)
      throw unsupported(`the types import over ${MAX_FILES} files`, { file: paths[0] ?? '' })
    const text = reader.read(path) ?? ''
    project.createSourceFile(path, text)
    for (const { fileName } of ts.preProcessFile(text).importedFiles)
      reached.add(resolver.resolve(fileName, path) ?? path)
  }
  return project.getProgram().compilerObject
}

/** The type in `Kysely<...>`, else the one with a usual name, else the only one whose properties are all tables. */
function chooseDatabase(
  files: readonly ts.SourceFile[],
  checker: ts.TypeChecker,
  wanted?: string,
): ts.Type | undefined {
  const declared = files
    .flatMap((file) => {
      const module = checker.getSymbolAtLocation(file)
      return [
        ...checker.getSymbolsInScope(file, ts.SymbolFlags.Type),
        ...(module ? checker.getExportsOfModule(module) : []),
      ]
    })
    .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol))
    .filter((symbol) => symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias))
    .filter((symbol) => symbol.declarations?.some((node) => ts.isExternalModule(node.getSourceFile())))
    .map((symbol) => ({ name: symbol.name, type: checker.getDeclaredTypeOfSymbol(symbol) }))
  if (wanted !== undefined) {
    const found = declared.find(({ name, type }) => name === wanted && holdsTables(type, checker))
    if (!found) throw invalid(`there is no type ${wanted} that lists tables`, { file: files[0]?.fileName ?? '' })
    return found.type
  }
  const givenToKysely = files.flatMap((file) =>
    kyselyArguments(file).map((node) => ({
      name: node.getText(),
      type: checker.getTypeFromTypeNode(node),
    })),
  )
  const choices = [givenToKysely, declared.filter(({ name }) => USUAL_NAME.test(name)), declared]
  for (const choice of choices) {
    const fitting = new Map(
      choice.filter(({ type }) => holdsTables(type, checker)).map(({ type, name }) => [type, name]),
    )
    if (fitting.size === 1) return [...fitting.keys()][0]
    if (fitting.size === 0) continue
    const names = [...fitting.values()].slice(0, 5).join(', ')
    throw invalid(
      `it is not clear which type describes the database: ${names}. Name one after the file, as in types.ts#DB`,
      { file: files[0]?.fileName ?? '' },
    )
  }
  return undefined
}

function kyselyArguments(file: ts.SourceFile): ts.TypeNode[] {
  const found: ts.TypeNode[] = []
  const visit = (node: ts.Node): void => {
    const generic = ts.isTypeReferenceNode(node) || ts.isNewExpression(node) || ts.isExpressionWithTypeArguments(node)
    const argument = generic ? node.typeArguments?.[0] : undefined
    if (
      generic &&
      argument &&
      (ts.isTypeReferenceNode(node) ? node.typeName : node.expression).getText() === 'Kysely'
    ) {
      found.push(argument)
    }
    ts.forEachChild(node, visit)
  }
  visit(file)
  return found
}

function holdsTables(type: ts.Type, checker: ts.TypeChecker): boolean {
  const members = type.getProperties().map((member) => checker.getNonNullableType(checker.getTypeOfSymbol(member)))
  const isTable = (member: ts.Type): boolean =>
    (member.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) !== 0 &&
    !member.getProperty('__select__') &&
    !member.getProperty('getTime') &&
    !checker.isArrayType(member) &&
    member.getCallSignatures().length === 0
  // A table whose type comes from a package that is not read shows as `any`.
  return members.some(isTable) && members.every((member) => isTable(member) || member.flags & ts.TypeFlags.Any)
}
