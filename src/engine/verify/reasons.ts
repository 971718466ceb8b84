// Why a pair is undecided, and what a verdict leaves out, in the user's words.
import { type LoweredPair, inputsOf } from '../bind/index.js'
import type { Input, Pair, Side, SqlPart } from '../../core/pair/pair.js'
import { type Scenario, thresholdsBeyond, type Undecided } from '../search/index.js'
import type { Refuter } from './refute/refuter.js'

function listed(names: readonly string[]): string {
  return [...new Set(names)].slice(0, 5).join(', ')
}

function approximated({ nodes }: Scenario): string {
  const names = [...nodes.expressions].flatMap((node) => (node.kind === 'opaque' ? [node.name] : []))
  const aggregates = [...nodes.relations]
    .flatMap((node) => (node.kind === 'aggregate' ? node.calls : []))
    .flatMap(({ call }) => (typeof call.name === 'object' ? [call.name.opaque] : []))
  const all = [...names, ...aggregates]
  return all.length > 0 ? `; not modelled exactly: ${listed(all)}` : ''
}

export function explainUndecided(
  cause: Undecided,
  { scenario, whyUnconfirmed }: Refuter,
  rowBound: number,
  timeout: number,
): string {
  switch (cause) {
    case 'time':
      return `out of time (${timeout} s) at bound ${rowBound}`
    case 'locale':
      return 'the queries agree when text is ordered by code point, but that depends on the database\'s collation; declare COLLATE "C" if it is that'
    case 'recursion':
      return `a recursive query can run for more rounds than the ${rowBound + 2} that are followed at bound ${rowBound}`
    case 'endless':
      return '`after` recurses for ever on rows that form a cycle, where `before` stops; no engine can confirm that'
    case 'unreportable':
      return 'the queries differ only on rows that break a NOT VALID constraint, or if an argument of unknown type is null'
    case 'unconfirmed':
      return `a candidate counterexample at bound ${rowBound} did not replay: ${whyUnconfirmed}${approximated(scenario)}`
    case 'functions':
      return `no counterexample was found, but one could not be ruled out at bound ${rowBound}${approximated(scenario) || ': the solver models text functions, rounding and products only in part'}`
  }
}

function constantsIn(parts: readonly SqlPart[]): string[] {
  return parts.flatMap((part) => {
    if (typeof part === 'string') return part.replace(/"[^"]*"|`[^`]*`/g, '').match(/'[^']*'|\b\d[\d.]*/g) ?? []
    if (part.kind === 'guarded') return constantsIn(part.parts)
    return part.kind === 'value' && ['constant', 'date', 'array'].includes(part.value.kind)
      ? [JSON.stringify(part.value)]
      : []
  })
}

/** Whether `side` writes out a constant more often than `other` does. */
function hasOwnConstant(side: Side, other: Side): boolean {
  const [own = [], theirs = []] = [side, other].map(({ paths }) =>
    paths.map(({ outcome }) => ('sql' in outcome ? constantsIn(outcome.sql) : [])),
  )
  const most = (paths: readonly string[][], constant: string): number =>
    Math.max(0, ...paths.map((path) => path.filter((each) => each === constant).length))
  return [...new Set(own.flat())].some((constant) => most(own, constant) > most(theirs, constant))
}

/**
 * Why a counterexample cannot be trusted, if it cannot. The result of code that was not followed is taken to be any
 * value. That is fair when both sides use it. If only one does, it may always equal what the other side has in its
 * place.
 */
export function unfollowedInputReason({ inputs, before, after }: Pair): string | undefined {
  const [earlier, later] = [inputsOf(before), inputsOf(after)]
  const dropped = inputs.filter(({ name }) => earlier.has(name) && !later.has(name))
  const added = inputs.filter(({ name }) => later.has(name) && !earlier.has(name))
  // A call that is made again may give what it gave the first time.
  const isRepeated = ({ name, computedFrom }: Input): boolean =>
    computedFrom !== undefined && inputs.some((first) => name.startsWith(`${first.name} #`))
  const suspects = [
    ...[...added, ...dropped].filter(isRepeated),
    ...added.filter(
      ({ computedFrom }) =>
        computedFrom &&
        (dropped.length > 0 || computedFrom.some((name) => earlier.has(name)) || hasOwnConstant(before, after)),
    ),
    ...dropped.filter(({ computedFrom }) => computedFrom && (added.length > 0 || hasOwnConstant(after, before))),
  ]
  if (suspects.length === 0) return undefined
  return `the queries differ for some values of ${listed(suspects.map(({ name }) => name))}, which only one side computes, in code that is not followed`
}

export function isPartial({ before, after }: Pair): boolean {
  return before.partial === true || after.partial === true
}

/** Notes on what a `checked` verdict does not cover. */
export function limitsOfPass({ source, host }: LoweredPair, refuters: readonly Refuter[], rowBound: number): string[] {
  const notes: string[] = []
  const thresholds = refuters.flatMap(({ generator }) => thresholdsBeyond(generator, rowBound)).map(String)
  if (thresholds.length > 0)
    notes.push(
      `The queries count to ${listed(thresholds)} rows, beyond the bound of ${rowBound}. Databases of that size were only sampled.`,
    )
  const capacity = refuters[0]?.scenario.arrayCapacity
  if (isPartial(source))
    notes.push('The code loops over an array or over its rows, which was followed for a few elements only.')
  else if (host.args.arrays.size > 0 && capacity)
    notes.push(`Array arguments were checked with up to ${capacity} elements.`)
  return notes
}
