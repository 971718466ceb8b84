// Finds the `defineRule` calls of a file, by running the top-level statements that make them.
import { ts } from 'ts-morph'
import type { Pair } from '../../../core/pair/pair.js'
import { invalid, type Place, type Problem, unsupported } from '../../../core/problem.js'
import { readAssumptions } from '../../../core/pair/read-assumptions.js'
import type { KyselyRuntime } from '../build/state.js'
import { knownData } from '../../../host/libraries/built-ins.js'
import { asProblem, createMachine } from '../../../host/evaluate/evaluator.js'
import { innerScope, type Machine } from '../../../host/evaluate/machine.js'
import { isDefineRule } from '../../../host/evaluate/modules.js'
import { fieldsOf } from '../../../host/evaluate/syntax/patterns.js'
import { type ExtractedRule, type ExtractedQuery } from '../../extractor.js'
import type { SourceProject } from '../../../host/project/project.js'
import { contains, findAll, isFunctionNode, methodOf, placeOf, unwrap, lineAt } from '../../../host/project/syntax.js'
import { ALWAYS } from '../../../host/values/logic.js'
import { is, type JsValue } from '../../../host/values/value.js'
import { partsOfPair } from './pair-of.js'
import type { ProgramsOf } from './whole-functions.js'

const OPTIONS = ['name', 'before', 'after', 'expect', 'assume', 'asSets', 'columns', 'bound', 'schema', 'functions']

export function definedRules(
  runtime: KyselyRuntime,
  project: SourceProject,
  file: ts.SourceFile,
  programsOf: ProgramsOf,
): ExtractedRule[] {
  const names = new Set([
    'defineRule',
    ...[...file.text.matchAll(/\bdefineRule\s+as\s+([\w$]+)/g)].map((match) => match[1]),
  ])
  const calls = findAll(file, (node) => names.has(methodOf(node)) && isRuleCall(project, node))
  const isIndirect = calls.some((call) => ts.findAncestor(call, isFunctionNode))
  const unreached = new Set(calls)
  const rules: ExtractedRule[] = []
  let next = 0
  for (const statement of file.statements) {
    const own: ts.Node[] = []
    for (let call = calls[next]; call && contains(statement, call); call = calls[++next]) own.push(call)
    // A function that declares rules may be called by any statement.
    if (own.length === 0 && !(isIndirect && !ts.isFunctionDeclaration(statement))) continue
    const machine = createMachine(project, statement)
    const found: { options: JsValue; node: ts.Node; site: ts.Node; isCertain: boolean }[] = []
    machine.defineRule = (options): void => {
      const { node, frames, reach } = machine
      found.push({
        options,
        node,
        site: frames.find((frame) => frame.closure)?.site ?? node,
        isCertain: reach === ALWAYS,
      })
    }
    let failure: Problem | undefined
    try {
      machine.execute(statement, innerScope())
    } catch (error) {
      failure = asProblem(error, machine.node)
    }
    machine.defineRule = undefined
    const outer = machine.trace.replaced
    for (const { options, node, site, isCertain } of found) {
      unreached.delete(node)
      machine.node = node
      machine.inherited = outer
      machine.restart()
      const place = placeOf(own.includes(node) ? node : site)
      if (isCertain) rules.push(ruleOf(runtime, machine, programsOf, options, place))
      else rules.push(failed(node, unsupported('cannot tell whether this rule is declared', place)))
    }
    if (!failure || (own.length === 0 && found.length === 0)) continue
    const lost = own.filter((call) => unreached.delete(call))
    for (const call of lost.length > 0 ? lost : [statement]) rules.push(failed(call, failure))
  }
  const problem = (call: ts.Node): Problem =>
    unsupported('this `defineRule` is not called from the top level of its file', placeOf(call))
  return [...rules, ...[...unreached].map((call) => failed(call, problem(call)))]
}

/** Leaves out the queries that are written inside a `defineRule` call. */
export function outsideRules(file: ts.SourceFile, queries: ExtractedQuery[]): ExtractedQuery[] {
  if (!file.text.includes('defineRule')) return queries
  const rules = findAll(file, (node) => methodOf(node) === 'defineRule')
  const isInRule = ({ line }: ExtractedQuery): boolean =>
    rules.some((rule) => lineAt(rule, rule.getStart()) <= line && line <= lineAt(rule, rule.end))
  return queries.filter((query) => !isInRule(query))
}

function isRuleCall(project: SourceProject, node: ts.Node): boolean {
  if (!ts.isCallExpression(node)) return false
  try {
    const target = project.lookupPath(unwrap(node.expression), 'value')
    return isDefineRule(target) || (!target && ts.isIdentifier(node.expression))
  } catch {
    // The import leads to a broken file, which running the call will report.
    return true
  }
}

function failed(call: ts.Node, problem: Problem): ExtractedRule {
  const { file, line } = placeOf(call)
  const name = /\bname\s*:\s*(['"`])([^\n$]*?)\1/.exec(call.getText())?.[2]
  return { id: name ?? `rule at line ${line}`, file, line, problem }
}

function ruleOf(
  runtime: KyselyRuntime,
  machine: Machine,
  programsOf: ProgramsOf,
  options: JsValue,
  place: Place & { line: number },
): ExtractedRule {
  const { node } = machine
  const { file, line } = place
  let head: { id: string; file: string; line: number; expect?: 'refuted' } = { id: `rule at line ${line}`, file, line }
  let asFunctions = (): Partial<Extract<ExtractedRule, { problem: Problem }>> => ({})
  try {
    const given = optionsOf(machine, options, 'the argument of `defineRule`', place)
    const read = <T>(name: string, expected: string, test: (data: unknown) => data is T): T | undefined => {
      const known = knownData(machine, given.get(name))
      if (known && (known.data === undefined || test(known.data))) return known.data
      throw invalid(`\`${name}\` must be ${expected}${known ? '' : ', known without running the code'}`, place)
    }
    const id = read('name', 'a string', isText)
    if (!id) throw invalid('a rule needs a `name`', place)
    head = { ...head, id }
    const stray = [...given.keys()].find((name) => !OPTIONS.includes(name))
    if (stray !== undefined) throw invalid(`unknown option \`${stray}\`: the options are ${OPTIONS.join(', ')}`, place)
    if (read('expect', "'refuted'", (data) => data === 'refuted')) head = { ...head, expect: 'refuted' }
    const bound = read(
      'bound',
      'a positive whole number',
      (data): data is number => Number.isInteger(data) && Number(data) > 0,
    )
    const schema = read('schema', 'a string of DDL', isText)
    const asSets = read('asSets', 'true or false', (data) => typeof data === 'boolean')
    const columns = read(
      'columns',
      'a list of column names',
      (data): data is string[] => Array.isArray(data) && data.length > 0 && data.every(isText),
    )
    const functions = read('functions', 'an object of SQL type names', isTextRecord)

    const assume = optionsOf(machine, given.get('assume') ?? machine.object(), '`assume`', place)
    const assumed = assume.get('arguments')
    if (assumed !== undefined && !is(assumed, 'closure')) throw invalid('`assume.arguments` must be a function', place)
    assume.delete('arguments')
    const facts = knownData(machine, machine.object(assume))
    if (!facts) throw invalid('`assume` must be known without running the code', place)
    const stated = readAssumptions(facts.data, place)

    const side = (name: string): { callee: JsValue } => ({ callee: machine.narrow(given.get(name)) })
    // The other options speak of one query's rows and arguments.
    if (!asSets && !columns && !functions && assumed === undefined) {
      asFunctions = (): ReturnType<typeof asFunctions> => {
        const programs = programsOf(side('before'), side('after'), true)
        return programs ? { programs: { ...programs, assumptions: stated }, bound, schema } : {}
      }
    }
    const parts = partsOfPair(
      runtime,
      machine,
      { before: side('before'), after: side('after'), takesDb: true, assumed },
      place,
    )
    const assumptions = [...stated, ...parts.assumptions]
    const pair: Omit<Pair, 'schema'> = {
      ...{ id, file, line, inputs: parts.inputs, before: parts.before, after: parts.after, matchColumns: 'name' },
      ...(assumptions.length > 0 && { assumptions }),
      ...(asSets && { asSets }),
      ...(parts.columns && { columns: parts.columns }),
      ...(columns && { columns }),
      ...(functions && { functions: Object.entries(functions).map(([name, returns]) => ({ name, returns })) }),
    }
    return { ...head, pair, ...(bound !== undefined && { bound }), ...(schema !== undefined && { schema }) }
  } catch (error) {
    const problem = asProblem(error, node)
    return { ...head, ...(problem.verdict === 'unsupported' && asFunctions()), problem }
  }
}

function optionsOf(machine: Machine, value: JsValue, what: string, place: Place): Map<string, JsValue> {
  const object = machine.narrow(value)
  const fields = is(object, 'object') ? fieldsOf(machine, object) : undefined
  if (!fields) throw invalid(`${what} must be an object that is known without running the code`, place)
  return new Map(fields.map(([name, field]) => [name, field.value]))
}

function isText(data: unknown): data is string {
  return typeof data === 'string'
}

function isTextRecord(data: unknown): data is Record<string, string> {
  return data instanceof Object && !Array.isArray(data) && Object.values(data).every(isText)
}
