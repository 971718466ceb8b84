import { expect, it } from 'vitest'
import { facts, read, tableOf } from './support.js'

const PARENTS = 'create table p (id int primary key); create table q (id int primary key);'

// The names are those that PostgreSQL and MariaDB give.
it.each([
  ['postgres', 'create table t (a int references p, constraint t_a_fkey check (a > 0))', 't_a_fkey1 p'],
  [
    'postgres',
    'create domain x int constraint t_a_fkey check (value > 0); create table t (a int references p)',
    't_a_fkey1 p',
  ],
  [
    'postgres',
    'create table t (a int); alter table t add foreign key (b) references q, add b int references p',
    't_b_fkey p, t_b_fkey1 q',
  ],
  [
    'postgres',
    `create table t (a int references p) partition by range (a); create table t1 partition of t default;
    alter table t detach partition t1; alter table t drop constraint t_a_fkey; alter table t add foreign key (a) references q`,
    't_a_fkey1 q',
  ],
  [
    'mysql',
    'create table t (a int, foreign key k (a) references p (id), foreign key (a) references q (id))',
    'k p, t_ibfk_1 q',
  ],
  [
    'mysql',
    `create table t (a int, foreign key (a) references p (id));
    alter table t drop foreign key t_ibfk_1, add foreign key (a) references q (id)`,
    't_ibfk_2 q',
  ],
] as const)('names references as %s does: %s', (dialect, ddl, expected) => {
  const { foreignKeys } = tableOf(read(dialect, PARENTS + ddl), 't')
  expect(foreignKeys.map(({ name, parent }) => `${name} ${parent}`).join(', ')).toBe(expected)
})

it.each(['if exists k', 't_ibfk_1'])('drops a reference that has only an index name, by %s', (name) => {
  const ddl = `create table t (a int, foreign key k (a) references p (id)); alter table t drop foreign key ${name}`
  expect(facts(read('mysql', PARENTS + ddl), 't')).toEqual([])
})
