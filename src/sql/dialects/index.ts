import type { Dialect } from '../../core/dialect.js'
import { MYSQL } from './mysql/index.js'
import { POSTGRES } from './postgres/index.js'
import type { DialectRules } from './rules.js'
import { SQLITE } from './sqlite/index.js'

export const RULES: Readonly<Record<Dialect, DialectRules>> = { postgres: POSTGRES, mysql: MYSQL, sqlite: SQLITE }
