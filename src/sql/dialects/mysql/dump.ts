// Which server a schema comes from.
import type { Server } from '../../../core/connection.js'

/** The first sign that is found decides. MariaDB's come first, since its newer versions also take MySQL's collations. */
const SIGNS: readonly (readonly [RegExp, Server])[] = [
  [/^-- Server version\b.*MariaDB/im, 'mariadb'],
  [/^-- Server version:?\s+[89]\.\d/im, 'mysql8'],
  [/^-- MariaDB dump |\/\*M!\d/m, 'mariadb'],
  [/\b(utf8|utf8mb[34])_(uca1400_|(\w+_)?nopad_)/i, 'mariadb'],
  [
    /\bwith system versioning\b|\bcreate (or replace (table|index)|sequence)\b|\badd column if not exists\b/i,
    'mariadb',
  ],
  [/\butf8mb4_(\w+_)?0900_|\/\*!80\d{3}\b/i, 'mysql8'],
]

export function serverOfDump(texts: readonly string[]): Server | undefined {
  return SIGNS.find(([sign]) => texts.some((text) => sign.test(text)))?.[1]
}
