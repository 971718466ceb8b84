import { dirname, resolve } from 'node:path'
import type { ESLint, Linter, Rule } from 'eslint'
import { createSyncFn } from 'synckit'
import { frontEndFor } from '../../frontends/index.js'
import { version } from '../../version.js'
import type { Lint, LintRequest } from './eslint-worker.js'
import type { Options } from './options.js'

const optionTypes: Record<keyof Options, object> = {
  config: { type: 'string' },
  bound: { type: 'integer', minimum: 1 },
  timeout: { type: 'number' },
  allowUndecided: { type: 'boolean' },
  cache: { type: 'boolean' },
}

function checkFile(context: Rule.RuleContext, subject: LintRequest['subject']): void {
  const { sourceCode, cwd } = context
  const [options = {}] = context.options as [Options?]
  const file = resolve(cwd, context.filename)
  // ESLint's rules are synchronous, so the work is done on a thread. synckit starts it once, and lets the process end.
  const lint = createSyncFn<Lint>(new URL('eslint-worker.js', import.meta.url))
  const folder = options.config === undefined ? dirname(file) : cwd
  for (const { line, message } of lint({ subject, file, text: sourceCode.text, folder, options })) {
    const text = sourceCode.lines[line - 1] ?? ''
    const loc = { start: { line, column: text.search(/\S|$/) }, end: { line, column: text.trimEnd().length } }
    context.report({ loc, messageId: 'finding', data: { message } })
  }
}

const equivalent: Rule.RuleModule = {
  meta: {
    type: 'problem',
    docs: { description: 'Require that each declared rewrite returns what the original query did' },
    schema: [{ type: 'object', properties: optionTypes, additionalProperties: false }],
    messages: { finding: '{{message}}' },
  },
  create: (context) =>
    frontEndFor(context.filename)?.mayHoldRule?.(context.sourceCode.text)
      ? { Program: () => checkFile(context, 'rules') }
      : {},
}

const validQuery: Rule.RuleModule = {
  meta: { ...equivalent.meta, docs: { description: 'Disallow queries that the database would reject' } },
  create: (context) =>
    frontEndFor(context.filename)?.mayHoldQuery(context.sourceCode.text)
      ? { Program: () => checkFile(context, 'queries') }
      : {},
}

const recommended: Linter.Config = {
  name: 'verieql/recommended',
  rules: { 'verieql/equivalent': 'error', 'verieql/valid-query': 'warn' },
}

/**
 * An ESLint plugin with the rules `verieql/equivalent` and `verieql/valid-query`.
 *
 * @example
 * // eslint.config.mjs
 * import tseslint from 'typescript-eslint'
 * import verieql from 'verieql/eslint'
 *
 * export default [...tseslint.configs.recommended, verieql.configs.recommended]
 */
export const verieql: ESLint.Plugin & { configs: { recommended: Linter.Config } } = {
  meta: { name: 'verieql', version },
  rules: { equivalent, 'valid-query': validQuery },
  configs: { recommended },
}
recommended.plugins = { verieql }

export default verieql
