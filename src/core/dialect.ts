export type Dialect = 'postgres' | 'sqlite' | 'mysql'
