// What a front end finds in a file. All paths are absolute, and all results but a Problem are plain data.

import type { Input, Pair, Path, Side } from '../core/pair/pair.js'
import type { CodePlace, Dependencies, Files } from '../host/project/files.js'
import type { Problem } from '../core/problem.js'
import type { BuilderSetup, Program, ProgramPair } from '../core/program/program.js'
import type { Dialect } from '../core/dialect.js'

export interface ExtractorOptions {
  /** The project's folder. Ids are relative to it, and libraries are loaded from it if it has them. */
  readonly root: string
  readonly dialect: Dialect

  /** The disk, by default. */
  readonly files?: Files
  /** The files that may change an object which another file declares. What they change is not taken for constant. */
  readonly writers?: readonly string[]
}

export type ExtractedRule = {
  readonly id: string
  readonly file: string
  readonly line: number
  readonly expect?: 'refuted'
} & (
  | {
      readonly pair: Omit<Pair, 'schema'>
      readonly bound?: number
      /** DDL that replaces the config's schema. */
      readonly schema?: string
      readonly problem?: undefined
    }
  | {
      readonly problem: Problem
      /** The sides as whole functions, where that may get around the problem. */
      readonly programs?: Omit<ProgramPair, 'schema'>
      readonly bound?: number
      readonly schema?: string
    }
)

export type QueryKind = 'select' | 'insert' | 'update' | 'delete' | 'merge' | 'other'

/** The SQL of one query, for all values of its inputs. */
export interface QuerySql {
  /** Named canonically (`arguments[0].minAge`), so two versions of a function agree whatever they call things. */
  readonly inputs: readonly Input[]
  /** Its `skips` and `throws` paths are the inputs for which the function does not get as far as this query. */
  readonly side: Side
  /**
   * Set if the side spells out a value such as `name.trim()` or `new Date()`: its paths, with each such value as a plain
   * input. Accept codes are made from these, so that they stay the same when more of JavaScript is followed.
   */
  readonly namedPaths?: readonly Path[]
  /** The inputs' names in the code's own words. `alignQueries` applies them. */
  readonly labels: Readonly<Record<string, string>>
  /** The name of each parameter, by `arguments[0]` and so on, or '' for a pattern. A callback's are `arguments2[0]`. */
  readonly parameters: Readonly<Record<string, string>>
}

export type ExtractedQuery = {
  /** `src/users.ts#UserRepository.find`, with `#2` after it for the function's second query. */
  readonly id: string
  readonly file: string
  /** The names of the functions and classes around it, joined by dots. */
  readonly enclosing: string
  /** Its place among the queries of that function, from 1. */
  readonly place: number
  readonly line: number
  /** The last line of the statement that runs or returns it. */
  readonly endLine: number
  readonly kind: QueryKind
  /** The statement that runs or returns it. Absent in the entry for a file that cannot be read. */
  readonly statement?: CodePlace
  /** False for a builder that is handed on. */
  readonly isRun?: boolean
} & ((QuerySql & QueryOrigins & { readonly problem?: undefined }) | { readonly problem: Problem })

/** What a query is made from, beyond what its side shows. */
export interface QueryOrigins {
  /** The code that it takes values from, and that was not followed. */
  readonly restsOn: readonly CodePlace[]
  /** The objects from outside that it writes with all their fields, as `set(body)` does. */
  readonly writtenWhole: readonly string[]
  /** Why its function may do something other than the evaluation says. */
  readonly caveat?: string
  /** Set if the side may be only a sample. Queries with the same recipe agree in all their forms. */
  readonly recipe?: string
  /** Set for a write whose number of rows the code reads. */
  readonly counted?: boolean
}

export interface QueryOptions {
  /**
   * For a query with many paths, take each branch both ways but not in every combination, and mark the side `partial`.
   * That is enough to list it, and not enough to verify it. A function chooses the queries to sample, by their line.
   */
  readonly sample?: boolean | ((line: number) => boolean)
  /** Read only the declarations that start at these offsets. */
  readonly only?: readonly number[]
  /** Leave out the queries that are the sides of a rule. They never run, and `check` verifies them. */
  readonly withoutRules?: boolean
}

/** Each digest covers all that its part of the function can reach. Types and the names of variables do not count. */
export interface FunctionDigests {
  /** Of the code up to the last query. If it stays, the function sends the same. */
  readonly sending: string
  /** The same, without the inside of `callees`. */
  readonly ownSending: string
  /** Of all the code, without the inside of `callees`. */
  readonly own: string
  /** Of all the code but the building of queries. */
  readonly aroundQueries: string
  /** The same, from the first query on: the code between the rows and the caller. */
  readonly afterQueries: string
  /** In how many places it can run a query. */
  readonly statements: number
  /** It starts or runs a query itself, and not only through other functions. */
  readonly holdsQuery: boolean
  /** Some of its code reads how many rows a write touched. */
  readonly readsCount: boolean
  /** It ends by returning what its only query gives, and that has no columns nested in JSON. */
  readonly returnsResult: boolean
  /** The ids of the other functions through which it may run queries. */
  readonly callees: readonly string[]
}

export interface ExtractedFunction {
  /** As for its first query: `src/users.ts#UserRepository.find`. */
  readonly id: string
  readonly file: string
  readonly enclosing: string
  readonly line: number
  readonly endLine: number
  /** All its callers are in its file. */
  readonly isPrivate: boolean
  /** False only if it runs no query, as far as the code can be followed. */
  readonly maySend: boolean
  /** Equal for functions whose parameters have the same names and types. */
  readonly signature: string
  readonly digests: FunctionDigests
}

/** For a front end whose queries are written in functions. */
export interface FunctionExtractor {
  /**
   * The functions that can be called from outside, in the declarations that start at the offsets `within`, or in all.
   * None if the file, or one that it needs, cannot be parsed.
   */
  list(file: string, within?: readonly number[]): Dependencies & { readonly functions: readonly ExtractedFunction[] }
  program(file: string, id: string): Dependencies & { readonly program: Program | undefined }
  /** Absent if programs cannot be run with the config's plugins. */
  readonly builder: BuilderSetup | undefined
}

/** No method throws on bad input. A file that cannot be read or parsed gives one entry, which holds the Problem. */
export interface Extractor {
  /** Each declared rule, in the file's order. */
  rules(file: string): Dependencies & { readonly rules: readonly ExtractedRule[] }
  /** Each outermost query, in the file's order. */
  queries(file: string, options?: QueryOptions): Dependencies & { readonly queries: readonly ExtractedQuery[] }
  readonly functions?: FunctionExtractor
}
