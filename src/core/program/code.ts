// A function's code as plain data, without types, comments or the names of its local variables. It crosses to workers
// and is hashed, so two functions with the same data do the same.

/** What a type annotation allows. */
export interface ValueShape {
  readonly type:
    | 'string'
    | 'number'
    | 'bigint'
    | 'boolean'
    | 'date'
    | 'object'
    | 'array'
    | 'function'
    | 'unknown'
    | 'never'
    | 'db'
    | 'builder'
  readonly mayBeNull?: boolean
  readonly mayBeUndefined?: boolean
  /** No annotation says whether it can be null or undefined. */
  readonly guess?: boolean
  readonly oneOf?: readonly (string | number)[]
  readonly element?: ValueShape
  readonly tuple?: readonly ValueShape[]
  /** All its fields. Absent if it may have others. */
  readonly fields?: Readonly<Record<string, ValueShape>>
  /** The id of the class that it is an instance of. */
  readonly instanceOf?: string
  readonly returns?: ValueShape
  /** For `T | T[]`: the array that it may be instead. */
  readonly orArray?: ValueShape
}

export interface Spread {
  readonly kind: 'spread'
  readonly operand: Code
}

export interface FunctionCode {
  readonly kind: 'function'
  /** The parameters, as a pattern for the array of arguments. */
  readonly parameters: Pattern
  /** The parameters' variables, and those declared with `var`. */
  readonly locals: readonly Local[]
  readonly body: Step
  readonly isAsync: boolean
  readonly isArrow: boolean
  /** For a constructor: the parameters that are also fields. */
  readonly properties?: readonly { readonly name: string; readonly value: Local }[]
}

export interface Local {
  readonly kind: 'local'
  readonly slot: number
}

export interface Access {
  readonly kind: 'get'
  readonly object: Code
  readonly key: Code
  readonly optional?: boolean
}

/** An expression. */
export type Code =
  | { readonly kind: 'literal'; readonly value?: string | number | boolean | null }
  | { readonly kind: 'bigint'; readonly digits: string }
  | { readonly kind: 'regExp'; readonly source: string; readonly flags: string }
  | Local
  /** One of the program's declarations. */
  | { readonly kind: 'declared'; readonly id: string }
  /** A global, with no module, or an export of a package. With no name, the whole package. */
  | { readonly kind: 'external'; readonly module?: string; readonly name?: string }
  /** A value that the function cannot know: a constructor's argument, or state that other code changes. */
  | { readonly kind: 'given'; readonly name: string; readonly shape: ValueShape; readonly ofReceiver?: boolean }
  | { readonly kind: 'this' | 'super' }
  | {
      readonly kind: 'template'
      readonly texts: readonly string[]
      readonly values: readonly Code[]
      readonly tag?: Code
    }
  | { readonly kind: 'array'; readonly items: readonly (Code | Spread)[] }
  | { readonly kind: 'object'; readonly members: readonly (Spread | { kind: 'member'; key: Code; value: Code })[] }
  | FunctionCode
  | Access
  | {
      readonly kind: 'call' | 'new'
      readonly callee: Code
      readonly args: readonly (Code | Spread)[]
      readonly optional?: boolean
    }
  /** The whole of an optional chain, which is undefined if one of its optional links finds nothing. */
  | { readonly kind: 'chain' | 'await'; readonly operand: Code }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Code }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Code; readonly right: Code }
  | { readonly kind: 'conditional'; readonly when: Code; readonly then: Code; readonly otherwise: Code }
  /** `operator` is that of a compound assignment, without its `=`. `x++` gives the old value. */
  | {
      readonly kind: 'assign'
      readonly target: Pattern
      readonly value: Code
      readonly operator?: string
      readonly givesOld?: boolean
    }
  | Unfollowed

/** Code that has no translation. It matters only to the calls that reach it. */
export interface Unfollowed {
  readonly kind: 'unfollowed'
  readonly what: string
  /** A digest of the code, so that an edit to it shows. */
  readonly digest: string
}

export interface PatternPart {
  /** Absent for a hole in an array pattern. */
  readonly target?: Pattern
  readonly key?: Code
  readonly fallback?: Code
  readonly isRest?: boolean
}

export type Pattern =
  | Local
  | Access
  | { readonly kind: 'items' | 'fields'; readonly parts: readonly PatternPart[] }
  | Extract<Code, { kind: 'declared' }>
  | Unfollowed

/** A statement of JavaScript. The word "statement" is kept for SQL. */
export type Step =
  | { readonly kind: 'block'; readonly locals: readonly Local[]; readonly steps: readonly Step[] }
  | { readonly kind: 'evaluate' | 'return' | 'throw'; readonly value: Code }
  | { readonly kind: 'if'; readonly when: Code; readonly then: Step; readonly otherwise?: Step }
  | {
      readonly kind: 'loop'
      readonly label?: string
      readonly locals: readonly Local[]
      readonly start?: Step
      readonly when: Code
      readonly next?: Code
      readonly body: Step
      readonly testsLast?: boolean
    }
  | {
      readonly kind: 'each'
      readonly label?: string
      readonly locals: readonly Local[]
      readonly target: Pattern
      readonly source: Code
      readonly overKeys?: boolean
      readonly body: Step
    }
  | {
      readonly kind: 'switch'
      readonly locals: readonly Local[]
      readonly value: Code
      readonly clauses: readonly { readonly test?: Code; readonly steps: readonly Step[] }[]
    }
  | { readonly kind: 'try'; readonly body: Step; readonly handler?: CatchClause; readonly finalizer?: Step }
  | { readonly kind: 'break' | 'continue'; readonly label?: string }

export interface CatchClause {
  readonly locals: readonly Local[]
  readonly target?: Pattern
  readonly body: Step
}

export interface ClassMember {
  readonly name: string
  readonly kind: 'method' | 'getter' | 'field'
  readonly isStatic: boolean
  /** A method's function, or a field's initializer. */
  readonly value?: Code
  /** For a field: its value in an instance that the function is handed, and did not construct. */
  readonly whenGiven?: Code
  /** For a public field: its type. In an argument, such as a parsed request, it may hold any value of that type. */
  readonly shape?: ValueShape
  /** For a field: code outside the constructor changes it. */
  readonly isChanged?: boolean
}

export interface ClassCode {
  readonly kind: 'class'
  readonly name: string
  readonly parent?: Code
  /** Only those that the program can name. */
  readonly members: readonly ClassMember[]
  /** Whether `members` has all that `new` needs. */
  readonly isConstructible: boolean
}

export type Declaration = Code | ClassCode
