import js from '@eslint/js'
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript'
import { importX } from 'eslint-plugin-import-x'
import { defineConfig } from 'eslint/config'
import tseslint from 'typescript-eslint'

/** Each imports only those before it. */
const layers = ['core', 'sql', 'host', 'frontends', 'engine', 'runtime', 'commands', 'output']

const layerZones = layers.slice(0, -1).map((layer, index) => ({
  target: `src/${layer}`,
  from: layers.slice(index + 1).map((later) => `src/${later}`),
  message: `A layer imports only those before it: ${layers.join(', ')}.`,
}))

const engineZone = {
  target: 'src/engine',
  from: ['src/host', 'src/frontends'],
  message: 'The engine takes a Pair, and knows nothing of where it came from.',
}

const dialectName = 'Literal[value=/^(postgres|mysql|sqlite)$/]'
const noTestOfDialect = {
  selector: `BinaryExpression[operator=/^[!=]==?$/] > ${dialectName}, SwitchCase > ${dialectName}`,
  message: "What differs by dialect is a named flag in the dialect's table.",
}

const noQueryBuilder = {
  selector: 'Identifier[name=/kysely/i], Literal[raw=/kysely/i], TemplateElement[value.raw=/kysely/i]',
  message: 'The evaluator knows no query builder. Ask the front end through its interface.',
}

export default defineConfig(
  // Fixtures are users' projects, and some are broken on purpose.
  { ignores: ['dist', 'coverage', 'fixtures'] },
  js.configs.recommended,
  {
    files: ['**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  {
    files: ['{src,bench,scripts}/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'max-lines': ['error', 400],
    },
  },
  {
    files: ['src/**/*.ts'],
    rules: {
      'import-x/no-restricted-paths': ['error', { basePath: import.meta.dirname, zones: [...layerZones, engineZone] }],
      'no-restricted-syntax': ['error', noTestOfDialect],
    },
  },
  { files: ['src/host/**/*.ts'], rules: { 'no-restricted-syntax': ['error', noTestOfDialect, noQueryBuilder] } },
)
