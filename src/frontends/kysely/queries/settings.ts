// How a function is evaluated when only the queries that are written in it are wanted.
import type { ts } from 'ts-morph'
import type { Machine } from '../../../host/evaluate/machine.js'
import type { EvaluationLimits, EvaluationSettings } from '../../../host/evaluate/settings.js'
import { isFragment, touchesSql } from '../../../host/evaluate/unfollowed.js'
import { freeNamesIn } from '../../../host/project/mutations.js'
import { contains } from '../../../host/project/syntax.js'
import { findVariable } from '../../../host/values/describe.js'
import {
  is,
  type Opaque,
  reachableFrom,
  type LexicalScope,
  type CallChain,
  type JsValue,
} from '../../../host/values/value.js'
import { kindOf, startOf } from '../chains.js'
import { doesOwnWork, type QueryHelpers } from './helpers.js'

/** Low enough to read every function of an application in seconds. */
const LIMITS: EvaluationLimits = {
  helper: { splits: 32, steps: 10_000, nodes: 15_000 },
  recursion: 1,
  keys: 3,
  loops: 'summarize',
}

export function settingsForQueriesIn(machine: Machine, entry: ts.Node, helpers: QueryHelpers): EvaluationSettings {
  return {
    limits: LIMITS,
    nameResult,
    slice: {
      owns: (code) => contains(entry, code),
      // A function that runs its own queries is listed by itself, unless it is handed a part of one of ours.
      skipsCall: ({ node }, args) => doesOwnWork(node) && !reachableFrom(args).some(mayBeQueryPart),
      // What the entry does after its last query cannot change any of them.
      endsAt: (statements, index, scope) =>
        machine.frames.length === 2 &&
        statements[0]?.parent.parent === entry &&
        !statements.slice(index).some((later) => mayConcernQuery(machine, helpers, later, scope)),
    },
  }
}

/** The name leaves the SQL out, so that editing one query does not change another that reads its rows. */
function nameResult(query: CallChain | Opaque): string {
  const start = is(query, 'chain') ? startOf(query) : undefined
  const table = start && 'args' in start.step ? start.step.args[0] : undefined
  return `(result of ${kindOf(query)} ${typeof table === 'string' ? table.replace(/ as .*/s, '') : 'query'})`
}

function mayBeQueryPart(value: JsValue): boolean {
  return isFragment(value) || is(value, 'closure') || is(value, 'opaque')
}

function mayConcernQuery(machine: Machine, helpers: QueryHelpers, statement: ts.Node, scope: LexicalScope): boolean {
  const concerns = (code: ts.Node, around: LexicalScope): boolean =>
    touchesSql(machine, code, around) || helpers.mayBuildQuery(code)
  return (
    concerns(statement, scope) ||
    freeNamesIn(statement).some((name) => {
      const helper = findVariable(scope, name)?.value
      return is(helper, 'closure') && concerns(helper.node, helper.scope)
    })
  )
}
