import type { Dialect } from '../../core/dialect.js'
import { MYSQL } from './mysql/index.js'
import { POSTGRES } from './postgres/index.js'
import type { Rules } from './rules.js'
import { SQLITE } from './sqlite/index.js'

export const RULES: Readonly<Record<Dialect, Rules>> = { postgres: POSTGRES, mysql: MYSQL, sqlite: SQLITE }
