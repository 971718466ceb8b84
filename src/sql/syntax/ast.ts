// The syntax that is understood, the same for every dialect. `at` is an offset into the SQL text.

export type Expr = { readonly at: number } & (
  | { readonly kind: 'name'; readonly parts: readonly string[]; readonly quoted: boolean }
  | { readonly kind: 'star'; readonly qualifier: readonly string[] }
  | { readonly kind: 'number' | 'string' | 'bits'; readonly text: string }
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'null' | 'default' }
  | { readonly kind: 'parameter'; readonly number: number }
  /** Prefix or postfix. Operators are in lower case: `-`, `not`, `is not null`. */
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expr }
  /** `a LIKE b ESCAPE c` has the operator `escape` on its right. */
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expr; readonly right: Expr }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Expr[] }
  | {
      readonly kind: 'between'
      readonly operand: Expr
      readonly low: Expr
      readonly high: Expr
      readonly symmetric: boolean
    }
  | { readonly kind: 'in'; readonly operand: Expr; readonly list: readonly Expr[] }
  /** ANY and ALL over a subquery or an array, and IN over a subquery. */
  | {
      readonly kind: 'quantified'
      readonly operator: string
      readonly all: boolean
      readonly left: Expr
      readonly right: Expr
    }
  | {
      readonly kind: 'case'
      readonly subject?: Expr
      readonly branches: readonly { readonly when: Expr; readonly then: Expr }[]
      readonly otherwise?: Expr
    }
  /** `name` is that of the type, the collation or the field. */
  | { readonly kind: 'cast' | 'collate' | 'field'; readonly operand: Expr; readonly name: string }
  | { readonly kind: 'row' | 'array'; readonly elements: readonly Expr[] }
  | { readonly kind: 'subquery' | 'exists' | 'arrayOf'; readonly query: QuerySyntax }
  | CallSyntax
)

/** Special forms are calls too: `extract('year', x)`, `interval(1, 'day')`, `trim('leading', x, characters)`. */
export interface CallSyntax {
  readonly kind: 'call'
  readonly at: number
  readonly name: string
  readonly namespace?: string
  readonly operands: readonly Expr[]
  /** For `f(name => value)`: each operand's name, or ''. */
  readonly operandNames?: readonly string[]
  readonly distinct?: boolean
  readonly order?: readonly OrderItem[]
  readonly withinGroup?: boolean
  readonly separator?: string
  readonly filter?: Expr
  readonly over?: WindowSyntax
}

export interface OrderItem {
  readonly expr: Expr
  readonly descending: boolean
  readonly nullsFirst?: boolean
}

export interface FrameBound {
  readonly side: 'preceding' | 'current' | 'following'
  /** Absent for UNBOUNDED. */
  readonly offset?: Expr
}

export interface WindowSyntax {
  /** The named window that it extends. */
  readonly base?: string
  readonly partition: readonly Expr[]
  readonly order: readonly OrderItem[]
  readonly frame?: { readonly unit: 'rows' | 'range' | 'groups'; readonly start: FrameBound; readonly end: FrameBound }
}

export interface SelectItem {
  readonly expr: Expr
  readonly alias?: string
  /** As written, which is how MySQL and SQLite name a column without an alias. */
  readonly text: string
}

export interface Alias {
  readonly name: string
  readonly columns: readonly string[]
}

export interface TableName {
  readonly kind: 'table'
  readonly at: number
  readonly parts: readonly string[]
  readonly alias?: Alias
}

export interface JoinSyntax {
  readonly kind: 'join'
  readonly at: number
  readonly type: 'inner' | 'left' | 'right' | 'full'
  readonly left: FromItem
  readonly right: FromItem
  readonly on?: Expr
  readonly using?: readonly string[] | 'natural'
  readonly alias?: Alias
}

export type FromItem =
  | TableName
  | JoinSyntax
  | ({ readonly at: number; readonly alias?: Alias } & (
      | { readonly kind: 'derived'; readonly query: QuerySyntax; readonly lateral: boolean }
      | { readonly kind: 'function'; readonly call: CallSyntax; readonly ordinality: boolean }
    ))

export interface SelectSyntax {
  readonly kind: 'select'
  readonly at: number
  /** True for DISTINCT, or the expressions of DISTINCT ON. */
  readonly distinct: boolean | readonly Expr[]
  readonly items: readonly SelectItem[]
  readonly from?: FromItem
  readonly where?: Expr
  /** The grouping sets, with ROLLUP and CUBE written out. A plain GROUP BY has one. */
  readonly groupBy?: readonly (readonly Expr[])[]
  readonly having?: Expr
  readonly windows: readonly { readonly name: string; readonly window: WindowSyntax }[]
}

export interface SetOperation {
  readonly kind: 'set'
  readonly at: number
  readonly operator: 'union' | 'intersect' | 'except'
  readonly all: boolean
  readonly left: Body
  readonly right: Body
}

export interface ValuesSyntax {
  readonly kind: 'values'
  readonly at: number
  readonly rows: readonly (readonly Expr[])[]
  /** Each row is written `ROW(...)`. */
  readonly explicitRows?: boolean
}

export type Body = SelectSyntax | SetOperation | ValuesSyntax | QuerySyntax | WriteSyntax

export interface Limit {
  readonly count?: Expr
  readonly offset?: Expr
  readonly withTies: boolean
}

export interface CommonTable {
  readonly alias: Alias
  readonly query: QuerySyntax
}

/** Any statement: a write is a query's body, as it may follow WITH or stand inside it. */
export interface QuerySyntax {
  readonly kind: 'query'
  readonly at: number
  readonly with: readonly CommonTable[]
  readonly recursive: boolean
  readonly body: Body
  readonly order: readonly OrderItem[]
  readonly limit?: Limit
}

export interface AssignmentSyntax {
  /** The columns that are set: several for `(a, b) = ...`. Each is the parts of a name that may be qualified. */
  readonly targets: readonly (readonly string[])[]
  readonly value: Expr
}

export interface Conflict {
  readonly action: 'nothing' | 'ignore' | 'replace' | 'update'
  readonly target?: { readonly constraint: string } | { readonly keys: readonly Expr[]; readonly where?: Expr }
  readonly assignments: readonly AssignmentSyntax[]
  readonly where?: Expr
}

export interface Insert {
  readonly kind: 'insert'
  readonly at: number
  readonly table: TableName
  readonly columns: readonly string[]
  readonly source: QuerySyntax
  readonly overridesIdentity: boolean
  readonly conflict?: Conflict
  /** SQLite's OR ABORT, FAIL or ROLLBACK, which overrides the conflict clauses of the table and its triggers. */
  readonly failsOnConflict?: boolean
  readonly returning?: readonly SelectItem[]
}

export interface UpdateOrDelete {
  readonly kind: 'update' | 'delete'
  readonly at: number
  /** A join only in MySQL, where `targetName` or the assignments say which of its tables changes. */
  readonly target: FromItem
  readonly targetName?: string
  /** MySQL's UPDATE IGNORE, or SQLite's UPDATE OR IGNORE. */
  readonly ignores?: boolean
  readonly failsOnConflict?: boolean
  readonly from?: FromItem
  readonly assignments: readonly AssignmentSyntax[]
  readonly where?: Expr
  readonly order: readonly OrderItem[]
  readonly limit?: Expr
  readonly returning?: readonly SelectItem[]
}

export type WriteSyntax = Insert | UpdateOrDelete
