import { type Case, mysql, rule, subtle } from './case.js'

export const VALUES: readonly Case[] = [
  rule('three-valued logic', 'select id from users where pay > 1 or pay <= 1', 'select id from users', [
    'select id from users where age > 1 or age <= 1',
    'select id from users',
  ]),
  rule('integer bounds', 'select id from users where age > 17', 'select id from users where age >= 18', [
    'select kind from events where price > 17',
    'select kind from events where price >= 18',
  ]),
  rule(
    'a CHECK, which NULL passes',
    'select id from teams where budget >= 0',
    'select id from teams where budget is not null',
    'select id from teams',
  ),
  rule(
    'constants through an equality',
    'select age + 1 from users where age = 4',
    'select 5 from users where age = 4',
    ['select age + 1 from users where age >= 4', 'select 5 from users where age >= 4'],
  ),
  rule(
    'a division that may fail',
    'select 10 / pay from users where age > 1',
    'select 10 / pay from users where 1 < age',
    ['select id from users', 'select id from users where 10 / pay = 1 or true or 10 / pay is null'],
    subtle,
  ),
  rule(
    'a guarded division',
    'select case when pay <> 0 then 10 / pay end from users',
    'select 10 / nullif(pay, 0) from users',
    'select 10 / pay from users',
  ),
  rule(
    'a cast that may fail',
    'select name::int from users where age = 1',
    'select name::int from users where 1 = age',
    ['select id from users where name is not null', 'select id from users where name::int is not null'],
    subtle,
  ),
  rule(
    'the printed scale of a number',
    'select price from events where price = cost',
    'select cost from events where price = cost',
    ['select price::text from events where price = cost', 'select cost::text from events where price = cost'],
    subtle,
  ),
  rule(
    'a recursive query',
    'with recursive r as (select id from users where id = 1 union select u.id from users u join r on u.mentor_id = r.id) select id from r where id > 1',
    'with recursive r as (select id from users where id = 1 union select u.id from users u join r on u.mentor_id = r.id) select id from r where id >= 2',
    'with recursive r as (select id from users where id = 2 union select u.id from users u join r on u.mentor_id = r.id) select id from r where id > 1',
  ),
  rule(
    'an update',
    'update users set pay = 0 where age > 1',
    'update users set pay = case when age > 1 then 0 else pay end',
    'update users set pay = case when age <= 1 then pay else 0 end',
  ),
  rule(
    'a delete',
    'delete from events where user_id in (select id from users)',
    'delete from events where exists (select 1 from users where id = user_id)',
    [
      'delete from events where user_id not in (select id from users)',
      'delete from events where not exists (select 1 from users where id = user_id)',
    ],
  ),
  rule(
    'equal texts in an output',
    "select u.id from users u join events e on e.kind = u.name where u.name = 'a'",
    "select u.id from users u join events e on e.kind = 'A' where u.name = 'a'",
    ["select name from users where name = 'a'", "select 'a' from users where name = 'a'"],
    mysql,
  ),
  rule(
    'the spelling of a group',
    'select distinct kind from events',
    'select kind from events group by kind',
    'select distinct upper(kind) from events',
    mysql,
  ),
  rule(
    'a function of a spelling',
    'select distinct char_length(kind) from events',
    'select char_length(kind) from events group by 1',
    'select distinct char_length(kind) from (select distinct kind from events) t',
    { ...mysql, ...subtle },
  ),
  rule(
    'a bare column',
    'select u.name, count(*) from users u join events e on e.user_id = u.id group by u.id',
    'select u.name, count(*) from users u join events e on e.user_id = u.id group by u.id, u.name',
    ['select min(amount) from events group by user_id', 'select amount from events group by user_id'],
    mysql,
  ),
  rule(
    'arithmetic that only Z3 knows',
    'select id * (pay + 1) from users',
    'select id * pay + id from users',
    'select id * pay + pay from users',
  ),
]
