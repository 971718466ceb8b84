import { type Case, rule, subtle } from './case.js'

export const ORDERING: readonly Case[] = [
  rule(
    'a filter below a window',
    'select * from (select team_id, rank() over (partition by team_id order by pay) r from users) t where team_id = 1',
    'select team_id, rank() over (partition by team_id order by pay) from users where team_id = 1',
    [
      'select * from (select age, rank() over (partition by team_id order by pay) r from users) t where age = 1',
      'select age, rank() over (partition by team_id order by pay) from users where age = 1',
    ],
  ),
  rule(
    'ROW_NUMBER as RANK',
    'select id, row_number() over (order by id) from users',
    'select id, rank() over (order by id) from users',
    ['select id, row_number() over (order by pay) from users', 'select id, rank() over (order by pay) from users'],
  ),
  rule(
    'a tie-breaker',
    'select name from users order by pay limit 3',
    'select name from users order by pay, id limit 3',
    ['select name from users order by pay, id limit 3', 'select name from users order by pay limit 3'],
  ),
  rule(
    'a key that decides nothing',
    'select name from users order by id, pay',
    'select name from users order by id',
    'select name from users',
  ),
  rule('where NULLs sort', 'select id from users order by pay nulls first', 'select id from users order by pay', [
    'select id from users order by age nulls first',
    'select id from users order by age',
  ]),
  rule('LIMIT 1 on a key', 'select name from users where id = 3', 'select name from users where id = 3 limit 1', [
    'select name from users where age = 3',
    'select name from users where age = 3 limit 1',
  ]),
  rule(
    'a large LIMIT',
    'select id from users order by id limit 1000',
    'select * from (select id from users order by id limit 1000) t order by id',
    'select id from users order by id limit 1001',
    subtle,
  ),
  rule(
    'a filter and a LIMIT',
    'select id from (select * from users order by pay limit 2) t where age > 1',
    'select id from (select id, age from users order by pay limit 2) t where 1 < age',
    'select id from (select * from users where age > 1 order by pay limit 2) t',
  ),
  rule(
    'a choice made once',
    'with t as (select id from users limit 1) select a.id, b.id from t a, t b',
    'with t as (select id from users limit 1) select id, id from t',
    'select a.id, b.id from (select id from users limit 1) a, (select id from users limit 1) b',
    subtle,
  ),
  rule(
    'the order of a list',
    'select array_agg(name order by pay) from users where age > 1',
    'select array_agg(name order by pay) from users where age >= 2',
    'select array_agg(name) from users where age > 1',
    subtle,
  ),
  rule(
    'a tie-breaker in a subquery',
    'select (select id from users where team_id = t.id order by pay limit 1) from teams t',
    'select (select id from users where team_id = t.id order by pay, id limit 1) from teams t',
    [
      'select (select id from users where team_id = t.id order by pay, id limit 1) from teams t',
      'select (select id from users where team_id = t.id order by pay limit 1) from teams t',
    ],
  ),
  rule(
    'a tie-breaker in a window',
    'select id, row_number() over (order by pay) from users',
    'select id, row_number() over (order by pay, id) from users',
    [
      'select id, rank() over (order by pay), row_number() over (order by pay) from users',
      'select id, rank() over (order by pay, id), row_number() over (order by pay, id) from users',
    ],
  ),
  rule(
    'DISTINCT ON',
    'select distinct on (team_id) id from users order by team_id, pay',
    'select id from (select *, row_number() over (partition by team_id order by pay) n from users) u where n = 1 order by team_id',
    'select id from (select *, rank() over (partition by team_id order by pay) n from users) u where n = 1 order by team_id',
  ),
]
