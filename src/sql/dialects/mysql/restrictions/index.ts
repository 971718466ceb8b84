// Our parser reads more than MySQL does. This refuses what the server would, so that no server is needed to know it.
import { CONNECTION_CHOICES, SERVER_NAMES } from '../../../../core/connection.js'
import { invalid } from '../../../../core/problem.js'
import { catalogKey } from '../../../catalog.js'
import { placed } from '../../../syntax/position.js'
import { tokenize } from '../../../syntax/tokens.js'
import type { SyntaxCheck } from '../../rules.js'
import { restrictedClauses } from './clauses.js'
import { restrictedWords } from './words.js'

/** Where the server is not known, only a statement that both reject is refused. */
export const checkSyntax: SyntaxCheck = ({ sql, statement }, schema, { functions = [] }) => {
  const isDeclared = (name: string): boolean =>
    schema.functions.has(catalogKey(schema.dialect, name)) || functions.some((own) => own.name.toLowerCase() === name)
  const found = [...restrictedWords(tokenize(sql, schema.dialect)), ...restrictedClauses(statement, isDeclared)]
  const everywhere = found.find(({ only }) => only === undefined)
  if (everywhere) throw placed(invalid(`MySQL does not accept ${everywhere.construct}`), sql, everywhere.offset)
  const refusals = (schema.server ? [schema.server] : CONNECTION_CHOICES.mysql.servers).map((server) => {
    const refused = found.find(({ only }) => only !== server)
    return refused && { ...refused, message: `${SERVER_NAMES[server]} does not accept ${refused.construct}` }
  })
  const [first] = refusals
  if (first && !refusals.includes(undefined))
    throw placed(invalid(refusals.map((refusal) => refusal?.message).join(', and ')), sql, first.offset)
}
