import type { Dialect } from '../../core/dialect.js'
import type { Schema } from '../catalog.js'
import { MYSQL } from './mysql/index.js'
import { SERVER_RULES } from './mysql/servers.js'
import { POSTGRES } from './postgres/index.js'
import type { DialectRules } from './rules.js'
import { SQLITE } from './sqlite/index.js'

export const RULES: Readonly<Record<Dialect, DialectRules>> = { postgres: POSTGRES, mysql: MYSQL, sqlite: SQLITE }

export function rulesFor({ dialect, server }: Schema): DialectRules {
  return server ? SERVER_RULES[server] : RULES[dialect]
}
