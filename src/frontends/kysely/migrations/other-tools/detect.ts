// This module must stay free of ts-morph: `init` uses it on every file.

export type MigrationTool = 'node-pg-migrate' | 'TypeORM'

/** The tool other than Kysely that a migration is written for, if any. */
export function migrationToolOf(text: string): MigrationTool | undefined {
  if (/\bfrom\s*['"]kysely['"]/.test(text)) return undefined
  if (/['"]node-pg-migrate['"]|\bup\b[^\n(]*\(?\s*pgm\b/.test(text)) return 'node-pg-migrate'
  return /\bMigrationInterface\b|\bup\s*\(\s*queryRunner\b/.test(text) ? 'TypeORM' : undefined
}
