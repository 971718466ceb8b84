import { type Case, rule } from './case.js'

export const JOINS: readonly Case[] = [
  rule(
    'join order',
    'select u.name, e.kind from users u join events e on e.user_id = u.id',
    'select u.name, e.kind from events e, users u where u.id = e.user_id',
    'select u.name, e.kind from events e left join users u on u.id = e.user_id',
  ),
  rule(
    'self-joins',
    'select a.kind from events a, events b where a.amount < b.amount',
    'select b.kind from events a, events b where a.amount > b.amount',
    'select b.kind from events a, events b where a.amount < b.amount',
  ),
  rule('DISTINCT on a key', 'select distinct id, name from users', 'select id, name from users', [
    'select distinct code from teams',
    'select code from teams',
  ]),
  rule(
    'a join along a foreign key',
    'select u.name from users u join teams t on t.id = u.team_id',
    'select name from users',
    ['select u.name from users u join users m on m.id = u.mentor_id', 'select name from users'],
  ),
  rule(
    'an unused left join',
    'select u.name from users u left join teams t on t.code = u.age',
    'select name from users',
    ['select u.name from users u left join teams t on t.budget = u.age', 'select name from users'],
  ),
  rule(
    'a left join under a filter',
    'select u.id from users u left join events e on e.user_id = u.id where e.amount > 0',
    'select u.id from users u join events e on e.user_id = u.id where e.amount > 0',
    'select u.id from users u left join events e on e.user_id = u.id and e.amount > 0',
  ),
  rule(
    'an anti-join',
    'select u.id from users u left join events e on e.user_id = u.id where e.user_id is null',
    'select id from users u where not exists (select 1 from events where user_id = u.id)',
    'select id from users where id not in (select user_id from events)',
  ),
  rule(
    'a left join in two halves',
    'select u.id, e.kind from users u left join events e on e.user_id = u.id',
    'select u.id, e.kind from users u join events e on e.user_id = u.id union all select id, null from users u where not exists (select 1 from events where user_id = u.id)',
    'select u.id, e.kind from users u join events e on e.user_id = u.id union all select id, null from users',
  ),
  rule(
    'a full join',
    'select u.id, t.id from users u full join teams t on t.code = u.age',
    'select u.id, t.id from teams t full join users u on t.code = u.age',
    'select u.id, t.id from users u left join teams t on t.code = u.age',
  ),
  rule(
    'IN as a join',
    'select name from users where id in (select user_id from events)',
    'select name from users join (select distinct user_id from events) e on e.user_id = id',
    'select name from users join events on user_id = id',
  ),
  rule(
    'IN as a value',
    'select pay in (select id from teams) from users',
    'select exists (select 1 from teams where id = pay) from users',
    [
      'select age in (select id from teams) from users',
      'select exists (select 1 from teams where id = age) from users',
    ],
  ),
  rule(
    'a redundant join under DISTINCT',
    'select distinct a.kind from events a join events b on a.amount = b.amount',
    'select distinct kind from events where amount is not null',
    [
      'select a.kind from events a join events b on a.amount = b.amount',
      'select kind from events where amount is not null',
    ],
  ),
  rule(
    'OR as UNION ALL',
    'select name from users where pay = 1 or pay = 2',
    'select name from users where pay = 1 union all select name from users where pay = 2',
    [
      'select name from users where pay = 1 or age = 2',
      'select name from users where pay = 1 union all select name from users where age = 2',
    ],
  ),
  rule(
    'OR as UNION',
    'select id from users where pay = 1 or age = 2',
    'select id from users where pay = 1 union select id from users where age = 2',
    [
      'select name from users where pay = 1 or age = 2',
      'select name from users where pay = 1 union select name from users where age = 2',
    ],
  ),
  rule(
    'EXCEPT',
    'select age from users except select amount from events',
    'select distinct age from users where not exists (select 1 from events where amount is not distinct from age)',
    'select distinct age from users where not exists (select 1 from events where amount = age)',
  ),
  rule(
    'EXCEPT ALL',
    'select age from users except all select amount from events',
    'select age from users where true except all select amount + 0 from events',
    'select age from users except select amount from events',
  ),
  rule('VALUES', 'select a + 1 from (values (1), (2), (2)) t (a) where a > 1', 'values (3), (3)', 'values (3)'),
  rule(
    'a scalar subquery',
    'select (select name from teams where code = u.age) from users u',
    'select t.name from users u left join teams t on t.code = u.age',
    [
      'select t.name from users u left join teams t on t.budget = u.age',
      'select (select name from teams where budget = u.age) from users u',
    ],
  ),
]
