// Guesses which variable of one block stands for which of another. A wrong guess only costs a proof.
import { conjunctsOf } from '../../../core/algebra/build.js'
import { at } from '../../../core/algebra/lists.js'
import type { Expression } from '../../../core/algebra/operators.js'
import type { Block } from '../form/bag.js'
import { slot } from '../form/nested.js'
import { idOf, substituter, variable, variablesOf, type VariableValues } from '../form/scalar.js'

/** A variable that may be renamed to another of the same `sort`: a row's table, or a parameter's type. */
export interface Renamable {
  readonly id: number
  readonly value: Expression
  readonly sort: string
}

export interface RenamingSide {
  readonly block: Block
  readonly variables: readonly Renamable[]
}

/** The conjuncts and outputs that read the variable, with the variables that have no partner yet made anonymous. */
function usesOf(own: Renamable, { block, variables }: RenamingSide, known: VariableValues): Set<string> {
  const anonymous = variables.map(
    ({ id, value }) => [id, variable(slot('unpaired', Number(id === own.id), value.type))] as const,
  )
  const blur = substituter(new Map([...anonymous, ...known]))
  const use = (scalar: Expression, place: number): string[] =>
    variablesOf(scalar).has(own.id) ? [`${place} ${idOf(blur(scalar))}`] : []
  return new Set([
    ...conjunctsOf(block.condition).flatMap((conjunct) => use(conjunct, -1)),
    ...block.outputs.flatMap(use),
  ])
}

/** The variable of `from` whose best partner is furthest ahead of its second best, and that partner. */
function surestPair(from: RenamingSide, to: RenamingSide, known: VariableValues): readonly [Renamable, Renamable] {
  const targets = to.variables.map((target) => ({ target, uses: usesOf(target, to, new Map()) }))
  const pairs = from.variables.map((source) => {
    const own = [...usesOf(source, from, known)]
    const ranked = targets
      .filter(({ target }) => target.sort === source.sort)
      .map(({ target, uses }) => ({ target, shared: own.filter((use) => uses.has(use)).length }))
      .sort((a, b) => b.shared - a.shared)
    return { source, target: at(ranked, 0).target, lead: at(ranked, 0).shared - (ranked[1]?.shared ?? 0) }
  })
  const { source, target } = pairs.reduce((best, pair) => (pair.lead > best.lead ? pair : best))
  return [source, target]
}

export function sortsOf(variables: readonly Renamable[]): string {
  return JSON.stringify(variables.map(({ sort }) => sort).sort())
}

/** Extends `known` by a one-to-one map from the variables of `from` to those of `to`, which keeps their sorts. */
export function guessRenaming(from: RenamingSide, to: RenamingSide, known: VariableValues): VariableValues | undefined {
  if (sortsOf(from.variables) !== sortsOf(to.variables)) return undefined
  const renaming = new Map(known)
  let [sources, targets] = [from.variables, to.variables]
  const onlyPair = (): readonly [Renamable, Renamable] | undefined => {
    for (const source of sources) {
      const [target, another] = targets.filter(({ sort }) => sort === source.sort)
      if (target && !another) return [source, target]
    }
    return undefined
  }
  while (sources.length > 0) {
    const [source, target] =
      onlyPair() ?? surestPair({ ...from, variables: sources }, { ...to, variables: targets }, renaming)
    renaming.set(source.id, target.value)
    sources = sources.filter((other) => other !== source)
    targets = targets.filter((other) => other !== target)
  }
  return renaming
}
