import { type Case, rule, subtle } from './case.js'

export const AGGREGATES: readonly Case[] = [
  rule(
    'HAVING on a key',
    "select kind, count(*) from events group by kind having kind <> 'a'",
    "select kind, count(*) from events where kind <> 'a' group by kind",
    [
      'select kind from events group by kind having max(amount) > 1 and count(*) > 1',
      'select kind from events where amount > 1 group by kind having count(*) > 1',
    ],
  ),
  rule(
    'a group of one row',
    'select id, sum(pay), count(age) from users group by id',
    'select id, pay, case when age is null then 0 else 1 end from users',
    'select id, pay, 1 from users',
  ),
  rule('COUNT(DISTINCT)', 'select count(distinct id) from users', 'select count(*) from users', [
    'select count(distinct pay) from users',
    'select count(*) from users',
  ]),
  rule(
    'a sum of counts',
    'select count(*) from events',
    'select coalesce(sum(n), 0) from (select count(*) n from events group by kind) g',
    'select sum(n) from (select count(*) n from events group by kind) g',
  ),
  rule(
    'a sum of distinct counts',
    'select sum(n) from (select distinct kind, count(*) n from events group by kind) g',
    'select sum(n) from (select count(*) n from events group by kind) g',
    ['select sum(distinct n) from (select count(*) n from events group by kind) g', 'select sum(1) from events'],
  ),
  rule('a sum of sums of two columns', 'select sum(pay + id) from users', 'select sum(pay) + sum(id) from users', [
    'select sum(pay + age) from users',
    'select sum(pay) + sum(age) from users',
  ]),
  rule(
    'a sum under DISTINCT',
    'select sum(distinct pay + id) from users',
    'select sum(x) from (select distinct id + pay x from users) t',
    'select sum(distinct pay) + sum(distinct id) from users',
  ),
  rule(
    'an aggregate below a join',
    'select u.name, sum(e.amount) from users u join events e on e.user_id = u.age group by u.name',
    'select u.name, sum(s) from users u join (select user_id, sum(amount) s from events group by user_id) e on e.user_id = u.age group by u.name',
    'select u.name, s from users u join (select user_id, sum(amount) s from events group by user_id) e on e.user_id = u.age',
  ),
  rule(
    'a correlated count',
    'select id, (select count(*) from events where user_id = u.id) from users u',
    'select id, count(user_id) from users left join events on user_id = id group by id',
    'select id, count(*) from users left join events on user_id = id group by id',
  ),
  rule(
    'a count as EXISTS',
    'select id from users u where (select count(*) from events where user_id = u.id) > 0',
    'select id from users u where exists (select 1 from events where user_id = u.id)',
    [
      'select id from users u where (select count(*) from events where user_id = u.id) > 1000',
      'select id from users where false',
    ],
    subtle,
  ),
  rule(
    'a large count',
    'select kind from events group by kind having count(*) > 1000',
    'select kind from events group by kind having count(1) >= 1001',
    'select kind from events group by kind having count(*) > 1001',
    subtle,
  ),
  rule(
    'MIN as NOT EXISTS',
    'select team_id, min(pay) from users group by team_id',
    'select distinct team_id, pay from users u where not exists (select 1 from users where team_id = u.team_id and pay < u.pay)',
    'select team_id, pay from users u where not exists (select 1 from users where team_id = u.team_id and pay < u.pay)',
  ),
]
