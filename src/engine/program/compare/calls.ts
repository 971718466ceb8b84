// Compares what the two versions did on one path.
import type { Step } from '../../../core/program/code.js'
import { walkCode } from '../../../core/program/program.js'
import { bagsDiffer, eachWitness } from '../../encode/index.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { driverQuirks } from '../database/parameters.js'
import { DATABASE_ERROR, type FailureKind } from '../database/session.js'
import type { CallState, Sent } from '../run/call-state.js'
import { shownName } from '../run/given.js'
import type { FinishedCall } from '../run/interpreter.js'
import { is, Stuck, type Value } from '../values/value.js'
import { lostProtection } from './concurrency.js'
import { ValueComparison } from './values.js'

/** Something that keeps the functions from passing wherever `when` holds, and is no counterexample. */
export interface Doubt {
  readonly reason: string
  readonly when: Term
  /** It is a difference that was found, and not a limit of the comparison. */
  readonly isFinding: boolean
  /** It matters even if the versions seem to send the same. */
  readonly hidesSending?: boolean
  /** It matters only if both versions call this somewhere. A call that only one makes is business of its own. */
  readonly callee?: string
}

export interface PathComparison {
  readonly sendsDiffer: Term
  readonly resultsDiffer: Term
  readonly tablesDiffer: Term
  readonly doubts: readonly Doubt[]
  readonly added?: ReadonlySet<string>
  readonly removed?: ReadonlySet<string>
  /** Whether `before` got to its end, or to an error of its own, so that there was something to compare. */
  readonly isCompared: boolean
}

const AGREES = { sendsDiffer: smt.FALSE, resultsDiffer: smt.FALSE, tablesDiffer: smt.FALSE }
const CONSTRAINTS: Partial<Record<FailureKind, string>> = {
  notNull: 'a NOT NULL column',
  check: 'a CHECK constraint',
  unique: 'a duplicate key',
  foreignKey: 'a foreign key',
}

export function stuckPath(error: Stuck): PathComparison {
  return {
    ...AGREES,
    isCompared: false,
    doubts: [{ reason: `it ${error.message}`, when: smt.TRUE, isFinding: false, hidesSending: true }],
  }
}

function failureOf({ outcome: { isRejected, value } }: FinishedCall): Value {
  return isRejected && is(value, 'object') && value.base?.name === DATABASE_ERROR ? value.base.args[0] : undefined
}

/** A call whose negative size JavaScript took in its own way, and that SQL now refuses, is one that is not meant. */
export function negativeSize(after: FinishedCall): PathComparison | undefined {
  if (failureOf(after) !== 'range') return undefined
  after.state.path.assumes.add('no LIMIT or OFFSET is negative')
  return { ...AGREES, isCompared: false, doubts: [] }
}

function statementsDiffer(before: CallState, after: CallState, keeps: (sent: Sent) => boolean): Term {
  const [left = [], right = []] = [before, after].map(({ sent }) => sent.filter(keeps))
  const headings = (all: readonly Sent[]): string =>
    JSON.stringify(
      all.map(({ sql, method, channel: { source, transaction }, overlaps }) => [
        sql,
        method,
        source,
        transaction?.settings,
        all.findIndex((other) => other.channel.transaction === transaction),
        overlaps,
      ]),
    )
  if (headings(left) !== headings(right) || before.pending.size !== after.pending.size) return smt.TRUE
  return new ValueComparison(before, after).listsDiffer(
    left.flatMap(({ parameters }) => parameters),
    right.flatMap(({ parameters }) => parameters),
  )
}

function tablesDiffer({ session: left }: CallState, { session: right }: CallState): Term {
  return smt.any(
    [...new Set([...left.written, ...right.written])].map((table) =>
      bagsDiffer(left.contents(table), right.contents(table), eachWitness),
    ),
  )
}

function outsideDoubts(before: CallState, after: CallState): Doubt[] {
  const callees = new Set([...before.outsideCalls, ...after.outsideCalls].map(({ callee }) => callee))
  return [...callees].flatMap((callee): Doubt[] => {
    const [left = [], right = []] = [before, after].map(({ outsideCalls }) =>
      outsideCalls.filter((call) => call.callee === callee),
    )
    const name = `\`${shownName(callee)}\``
    const writesAfter = ({ sent }: CallState, count: number): number =>
      sent.slice(count).filter(({ writes }) => writes.length > 0).length
    const [guard, heir] = [left.find((call) => call.mayGuard && call.sentBefore < before.sent.length), right[0]]
    const isLost =
      guard &&
      (heir
        ? writesAfter(before, 0) === writesAfter(before, guard.sentBefore) &&
          writesAfter(after, 0) > writesAfter(after, heir.sentBefore) &&
          writesAfter(before, 0) > 0
        : after.sent.length > guard.sentBefore)
    const lost = {
      reason: `it no longer calls ${name} before a statement, and that code is not followed: it may have been there to throw`,
      when: smt.TRUE,
      isFinding: true,
      hidesSending: true,
    }
    if (isLost) return [lost]
    const when =
      left.length === right.length
        ? smt.any(
            left.map(({ args }, index) =>
              new ValueComparison(before, after, true).listsDiffer(args, right[index]?.args ?? []),
            ),
          )
        : smt.TRUE
    const narrowed = new ValueComparison(before, after, true)
    left.forEach(({ args }, index) => narrowed.listsDiffer(args, right[index]?.args ?? []))
    const feedsStatement =
      left.some((call) => call.sentBefore < before.sent.length) &&
      [...before.givens.keys()].some((each) => each.startsWith(`${callee}() #`) && isUsed(before, each))
    return [
      {
        reason: `it can hand something else to ${name}, which is not followed`,
        when: narrowed.removed.size > 0 ? smt.TRUE : when,
        isFinding: guard !== undefined,
        hidesSending: feedsStatement || guard !== undefined,
        callee,
      },
    ]
  })
}

/** What a function that is not followed does to its arguments is the same in both versions only if both call it. */
function changedArgumentDoubts(one: CallState, other: CallState): Doubt[] {
  return [...one.handedOut.values()]
    .filter(
      ({ callee, wasEmpty, isReadAgain }) =>
        isReadAgain && (wasEmpty || !other.outsideCalls.some((call) => call.callee === callee)),
    )
    .map(({ callee }) => ({
      reason: `it reads a value that \`${shownName(callee)}\` may have changed, which is not followed`,
      when: smt.TRUE,
      isFinding: false,
      hidesSending: true,
    }))
}

/** If `before` has a parameter of the same kind, the application must have some way to convert it. */
function driverDoubts(before: CallState, after: CallState): Doubt[] {
  const [old = [], now = []] = [before, after].map(({ sent, session }) =>
    sent.flatMap(({ parameters }) => parameters.flatMap((value) => driverQuirks(value, session.statements.driver))),
  )
  return now.map(([what, when]) => {
    const wasSo = smt.any(old.flatMap(([other, condition]) => (other === what ? [condition] : [])))
    return { reason: `it now passes ${what}`, when: smt.and(when, smt.not(wasSo)), isFinding: true }
  })
}

/** Whether the given value has a part in which way the path goes, or in what is sent. */
function isUsed({ path, sent }: CallState, name: string): boolean {
  const terms: Term[] = path.decisions.map(({ condition }) => condition)
  const collect = (value: Value): void => {
    if (is(value, 'array')) value.items.forEach(collect)
    else if (is(value, 'scalar')) terms.push(value.term)
  }
  for (const { parameters } of sent) parameters.forEach(collect)
  return smt.subterms(terms).some((term) => path.universe.owners.get(term) === name)
}

/** A `catch` that no error reaches here may still run in production, so the statements in it must not have changed. */
function handlerDoubts(before: CallState, after: CallState): Doubt[] {
  const textOf = (step: Step): string => JSON.stringify(step, (key, part: unknown) => (key === 'slot' ? 0 : part))
  const waits = (step: Step): boolean => {
    let found = false
    walkCode(
      step,
      ({ kind, value }) =>
        void (found ||= kind === 'await' || (typeof value === 'string' && value.startsWith('execute'))),
    )
    return found
  }
  const isOwn = (state: CallState, other: CallState): boolean => {
    const theirs = new Set<string>()
    const unrun = [...state.handlers].flatMap(([step, wasRun]) => (!wasRun && waits(step) ? [textOf(step)] : []))
    if (unrun.length > 0)
      walkCode(other.program, ({ kind, handler }) => {
        if (kind === 'try' && handler) theirs.add(textOf((handler as { body: Step }).body))
      })
    return unrun.some((text) => !theirs.has(text))
  }
  const reason = 'what it does in a `catch` has changed, and the errors that lead there are not simulated'
  return isOwn(before, after) || isOwn(after, before)
    ? [{ reason, when: smt.TRUE, isFinding: false, hidesSending: true }]
    : []
}

function attempt<T>(work: () => T, otherwise: (doubt: Doubt) => T): T {
  try {
    return work()
  } catch (error) {
    if (!(error instanceof Stuck)) throw error
    return otherwise({
      reason: `it ${error.message}`,
      when: smt.TRUE,
      isFinding: false,
      hidesSending: error.message.includes('cannot be compared'),
    })
  }
}

export function compareCalls(before: FinishedCall, after: FinishedCall, isLenient: boolean): PathComparison {
  const [left, right] = [before.state, after.state]
  const sendsDiffer = statementsDiffer(left, right, () => true)
  const failure = failureOf(before)
  const skipped = { ...AGREES, sendsDiffer, isCompared: false, doubts: [] }
  if (typeof failure === 'string') {
    const constraint = CONSTRAINTS[failure as FailureKind]
    if (constraint === undefined || after.outcome.isRejected) return skipped
    const table = left.sent.at(-1)?.writes[0]?.table ?? 'a table'
    const reason = `its write to ${table} failed on ${constraint}, and that error no longer occurs`
    return { ...skipped, doubts: [{ reason, when: smt.TRUE, isFinding: true }] }
  }
  const doubts = [
    ...attempt(
      () => outsideDoubts(left, right),
      (doubt) => [doubt],
    ),
    ...changedArgumentDoubts(left, right),
    ...changedArgumentDoubts(right, left),
    ...driverDoubts(left, right),
    ...handlerDoubts(left, right),
  ]
  if (right.writesWhole && !left.writesWhole && left.sent.some(({ writes }) => writes.length > 0)) {
    const reason = 'it now writes every field of an argument, which may hold more than its type declares'
    doubts.push({ reason, when: smt.TRUE, isFinding: true, hidesSending: true })
  }
  const isUnmodelled = (sent: Sent): boolean => sent.unmodelled !== undefined
  const unmodelled = [...right.sent, ...left.sent].find(isUnmodelled)
  const lost = after.outcome.isRejected && !before.outcome.isRejected ? undefined : lostProtection(left, right)
  if (lost !== undefined) doubts.push({ reason: lost, when: smt.TRUE, isFinding: true })
  const values = new ValueComparison(left, right, isLenient, true)
  const isCrash =
    before.outcome.isRejected &&
    after.outcome.isRejected &&
    is(before.outcome.value, 'object') &&
    before.outcome.value.base?.name === 'TypeError'
  const resultsDiffer = isCrash
    ? smt.FALSE
    : attempt(
        () => values.differ(before.outcome, after.outcome),
        (doubt) => (doubts.push(doubt), smt.FALSE),
      )
  const differences = { resultsDiffer, tablesDiffer: tablesDiffer(left, right) }
  if (unmodelled) {
    const reason = `it sends a statement that is not modelled: ${unmodelled.unmodelled}`
    const when = smt.any([
      statementsDiffer(left, right, isUnmodelled),
      differences.resultsDiffer,
      differences.tablesDiffer,
    ])
    return { ...skipped, isCompared: true, doubts: [...doubts, { reason, when, isFinding: false }] }
  }
  doubts.push({
    reason: 'it returns the result of a write, whose number of rows can differ',
    when: smt.any(values.counts),
    isFinding: true,
  })
  for (const [change, when] of values.typeChanges)
    doubts.push({
      reason: `it now returns ${change}, unless the application sets its own parsers`,
      when,
      isFinding: true,
    })
  for (const key of new Set([...left.session.touched.keys(), ...right.session.touched.keys()])) {
    const when = bagsDiffer(left.session.touched.get(key) ?? [], right.session.touched.get(key) ?? [], eachWitness)
    doubts.push({ reason: `the triggers for ${key} can fire for other rows`, when, isFinding: true })
  }
  return { sendsDiffer, ...differences, doubts, added: values.added, removed: values.removed, isCompared: true }
}
