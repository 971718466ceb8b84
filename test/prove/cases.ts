import type { Dialect } from '../../src/sql/catalog.js'

export const SCHEMA = `
  create table teams (id int primary key, name varchar(20) not null, code int unique, budget int check (budget >= 0));
  create table users (
    id int primary key, team_id int not null, mentor_id int, name varchar(20), age int, pay int not null,
    foreign key (team_id) references teams (id), foreign key (mentor_id) references users (id));
  create table events (user_id int, kind varchar(20), amount int, price numeric, cost numeric);`

/** `before` may become `right`. `trap` is the same rewrite where its side condition fails, with its own `before` if it has two. */
export interface Case {
  readonly name: string
  readonly dialect?: Dialect
  readonly before: string
  readonly right: string
  readonly trap: string | readonly [before: string, after: string]
  /** The trap differs only on large tables, in an error or in a choice, so a small search need not show it. */
  readonly subtle?: true
}

const rule = (name: string, before: string, right: string, trap: Case['trap'], more: Partial<Case> = {}): Case => ({ name, before, right, trap, ...more })
const subtle = { subtle: true } as const
const mysql = { dialect: 'mysql' } as const

export const CASES: readonly Case[] = [
  rule('three-valued logic', 'select id from users where pay > 1 or pay <= 1', 'select id from users', ['select id from users where age > 1 or age <= 1', 'select id from users']),
  rule('integer bounds', 'select id from users where age > 17', 'select id from users where age >= 18', ['select kind from events where price > 17', 'select kind from events where price >= 18']),
  rule('a CHECK, which NULL passes', 'select id from teams where budget >= 0', 'select id from teams where budget is not null', 'select id from teams'),
  rule('constants through an equality', 'select age + 1 from users where age = 4', 'select 5 from users where age = 4', ['select age + 1 from users where age >= 4', 'select 5 from users where age >= 4']),
  rule('join order', 'select u.name, e.kind from users u join events e on e.user_id = u.id', 'select u.name, e.kind from events e, users u where u.id = e.user_id', 'select u.name, e.kind from events e left join users u on u.id = e.user_id'),
  rule('self-joins', 'select a.kind from events a, events b where a.amount < b.amount', 'select b.kind from events a, events b where a.amount > b.amount', 'select b.kind from events a, events b where a.amount < b.amount'),
  rule('DISTINCT on a key', 'select distinct id, name from users', 'select id, name from users', ['select distinct code from teams', 'select code from teams']),
  rule('a join along a foreign key', 'select u.name from users u join teams t on t.id = u.team_id', 'select name from users', ['select u.name from users u join users m on m.id = u.mentor_id', 'select name from users']),
  rule('an unused left join', 'select u.name from users u left join teams t on t.code = u.age', 'select name from users', ['select u.name from users u left join teams t on t.budget = u.age', 'select name from users']),
  rule('a left join under a filter', 'select u.id from users u left join events e on e.user_id = u.id where e.amount > 0', 'select u.id from users u join events e on e.user_id = u.id where e.amount > 0', 'select u.id from users u left join events e on e.user_id = u.id and e.amount > 0'),
  rule('an anti-join', 'select u.id from users u left join events e on e.user_id = u.id where e.user_id is null', 'select id from users u where not exists (select 1 from events where user_id = u.id)', 'select id from users where id not in (select user_id from events)'),
  rule('a left join in two halves', 'select u.id, e.kind from users u left join events e on e.user_id = u.id', 'select u.id, e.kind from users u join events e on e.user_id = u.id union all select id, null from users u where not exists (select 1 from events where user_id = u.id)', 'select u.id, e.kind from users u join events e on e.user_id = u.id union all select id, null from users'),
  rule('a full join', 'select u.id, t.id from users u full join teams t on t.code = u.age', 'select u.id, t.id from teams t full join users u on t.code = u.age', 'select u.id, t.id from users u left join teams t on t.code = u.age'),
  rule('IN as a join', 'select name from users where id in (select user_id from events)', 'select name from users join (select distinct user_id from events) e on e.user_id = id', 'select name from users join events on user_id = id'),
  rule('IN as a value', 'select pay in (select id from teams) from users', 'select exists (select 1 from teams where id = pay) from users', ['select age in (select id from teams) from users', 'select exists (select 1 from teams where id = age) from users']),
  rule('a redundant join under DISTINCT', 'select distinct a.kind from events a join events b on a.amount = b.amount', 'select distinct kind from events where amount is not null', ['select a.kind from events a join events b on a.amount = b.amount', 'select kind from events where amount is not null']),
  rule('OR as UNION ALL', 'select name from users where pay = 1 or pay = 2', 'select name from users where pay = 1 union all select name from users where pay = 2', ['select name from users where pay = 1 or age = 2', 'select name from users where pay = 1 union all select name from users where age = 2']),
  rule('OR as UNION', 'select id from users where pay = 1 or age = 2', 'select id from users where pay = 1 union select id from users where age = 2', ['select name from users where pay = 1 or age = 2', 'select name from users where pay = 1 union select name from users where age = 2']),
  rule('EXCEPT', 'select age from users except select amount from events', 'select distinct age from users where not exists (select 1 from events where amount is not distinct from age)', 'select distinct age from users where not exists (select 1 from events where amount = age)'),
  rule('EXCEPT ALL', 'select age from users except all select amount from events', 'select age from users where true except all select amount + 0 from events', 'select age from users except select amount from events'),
  rule('VALUES', 'select a + 1 from (values (1), (2), (2)) t (a) where a > 1', 'values (3), (3)', 'values (3)'),
  rule('a scalar subquery', 'select (select name from teams where code = u.age) from users u', 'select t.name from users u left join teams t on t.code = u.age', ['select t.name from users u left join teams t on t.budget = u.age', 'select (select name from teams where budget = u.age) from users u']),
  rule('HAVING on a key', 'select kind, count(*) from events group by kind having kind <> \'a\'', 'select kind, count(*) from events where kind <> \'a\' group by kind', ['select kind from events group by kind having max(amount) > 1 and count(*) > 1', 'select kind from events where amount > 1 group by kind having count(*) > 1']),
  rule('a group of one row', 'select id, sum(pay), count(age) from users group by id', 'select id, pay, case when age is null then 0 else 1 end from users', 'select id, pay, 1 from users'),
  rule('COUNT(DISTINCT)', 'select count(distinct id) from users', 'select count(*) from users', ['select count(distinct pay) from users', 'select count(*) from users']),
  rule('a sum of counts', 'select count(*) from events', 'select coalesce(sum(n), 0) from (select count(*) n from events group by kind) g', 'select sum(n) from (select count(*) n from events group by kind) g'),
  rule('a sum of distinct counts', 'select sum(n) from (select distinct kind, count(*) n from events group by kind) g', 'select sum(n) from (select count(*) n from events group by kind) g', ['select sum(distinct n) from (select count(*) n from events group by kind) g', 'select sum(1) from events']),
  rule('a sum of sums of two columns', 'select sum(pay + id) from users', 'select sum(pay) + sum(id) from users', ['select sum(pay + age) from users', 'select sum(pay) + sum(age) from users']),
  rule('a sum under DISTINCT', 'select sum(distinct pay + id) from users', 'select sum(x) from (select distinct id + pay x from users) t', 'select sum(distinct pay) + sum(distinct id) from users'),
  rule('an aggregate below a join', 'select u.name, sum(e.amount) from users u join events e on e.user_id = u.age group by u.name', 'select u.name, sum(s) from users u join (select user_id, sum(amount) s from events group by user_id) e on e.user_id = u.age group by u.name', 'select u.name, s from users u join (select user_id, sum(amount) s from events group by user_id) e on e.user_id = u.age'),
  rule('a correlated count', 'select id, (select count(*) from events where user_id = u.id) from users u', 'select id, count(user_id) from users left join events on user_id = id group by id', 'select id, count(*) from users left join events on user_id = id group by id'),
  rule('a count as EXISTS', 'select id from users u where (select count(*) from events where user_id = u.id) > 0', 'select id from users u where exists (select 1 from events where user_id = u.id)', ['select id from users u where (select count(*) from events where user_id = u.id) > 1000', 'select id from users where false'], subtle),
  rule('a large count', 'select kind from events group by kind having count(*) > 1000', 'select kind from events group by kind having count(1) >= 1001', 'select kind from events group by kind having count(*) > 1001', subtle),
  rule('MIN as NOT EXISTS', 'select team_id, min(pay) from users group by team_id', 'select distinct team_id, pay from users u where not exists (select 1 from users where team_id = u.team_id and pay < u.pay)', 'select team_id, pay from users u where not exists (select 1 from users where team_id = u.team_id and pay < u.pay)'),
  rule('a filter below a window', 'select * from (select team_id, rank() over (partition by team_id order by pay) r from users) t where team_id = 1', 'select team_id, rank() over (partition by team_id order by pay) from users where team_id = 1', ['select * from (select age, rank() over (partition by team_id order by pay) r from users) t where age = 1', 'select age, rank() over (partition by team_id order by pay) from users where age = 1']),
  rule('ROW_NUMBER as RANK', 'select id, row_number() over (order by id) from users', 'select id, rank() over (order by id) from users', ['select id, row_number() over (order by pay) from users', 'select id, rank() over (order by pay) from users']),
  rule('a tie-breaker', 'select name from users order by pay limit 3', 'select name from users order by pay, id limit 3', ['select name from users order by pay, id limit 3', 'select name from users order by pay limit 3']),
  rule('a key that decides nothing', 'select name from users order by id, pay', 'select name from users order by id', 'select name from users'),
  rule('where NULLs sort', 'select id from users order by pay nulls first', 'select id from users order by pay', ['select id from users order by age nulls first', 'select id from users order by age']),
  rule('LIMIT 1 on a key', 'select name from users where id = 3', 'select name from users where id = 3 limit 1', ['select name from users where age = 3', 'select name from users where age = 3 limit 1']),
  rule('a large LIMIT', 'select id from users order by id limit 1000', 'select * from (select id from users order by id limit 1000) t order by id', 'select id from users order by id limit 1001', subtle),
  rule('a filter and a LIMIT', 'select id from (select * from users order by pay limit 2) t where age > 1', 'select id from (select id, age from users order by pay limit 2) t where 1 < age', 'select id from (select * from users where age > 1 order by pay limit 2) t'),
  rule('a choice made once', 'with t as (select id from users limit 1) select a.id, b.id from t a, t b', 'with t as (select id from users limit 1) select id, id from t', 'select a.id, b.id from (select id from users limit 1) a, (select id from users limit 1) b', subtle),
  rule('the order of a list', 'select array_agg(name order by pay) from users where age > 1', 'select array_agg(name order by pay) from users where age >= 2', 'select array_agg(name) from users where age > 1', subtle),
  rule('a division that may fail', 'select 10 / pay from users where age > 1', 'select 10 / pay from users where 1 < age', ['select id from users', 'select id from users where 10 / pay = 1 or true or 10 / pay is null'], subtle),
  rule('a guarded division', 'select case when pay <> 0 then 10 / pay end from users', 'select 10 / nullif(pay, 0) from users', 'select 10 / pay from users'),
  rule('a cast that may fail', 'select name::int from users where age = 1', 'select name::int from users where 1 = age', ['select id from users where name is not null', 'select id from users where name::int is not null'], subtle),
  rule('the printed scale of a number', 'select price from events where price = cost', 'select cost from events where price = cost', ['select price::text from events where price = cost', 'select cost::text from events where price = cost'], subtle),
  rule('a recursive query', 'with recursive r as (select id from users where id = 1 union select u.id from users u join r on u.mentor_id = r.id) select id from r where id > 1', 'with recursive r as (select id from users where id = 1 union select u.id from users u join r on u.mentor_id = r.id) select id from r where id >= 2', 'with recursive r as (select id from users where id = 2 union select u.id from users u join r on u.mentor_id = r.id) select id from r where id > 1'),
  rule('an update', 'update users set pay = 0 where age > 1', 'update users set pay = case when age > 1 then 0 else pay end', 'update users set pay = case when age <= 1 then pay else 0 end'),
  rule('a delete', 'delete from events where user_id in (select id from users)', 'delete from events where exists (select 1 from users where id = user_id)', ['delete from events where user_id not in (select id from users)', 'delete from events where not exists (select 1 from users where id = user_id)']),
  rule('equal texts in an output', 'select u.id from users u join events e on e.kind = u.name where u.name = \'a\'', 'select u.id from users u join events e on e.kind = \'A\' where u.name = \'a\'', ['select name from users where name = \'a\'', 'select \'a\' from users where name = \'a\''], mysql),
  rule('the spelling of a group', 'select distinct kind from events', 'select kind from events group by kind', 'select distinct upper(kind) from events', mysql),
  rule('a function of a spelling', 'select distinct char_length(kind) from events', 'select char_length(kind) from events group by 1', 'select distinct char_length(kind) from (select distinct kind from events) t', { ...mysql, ...subtle }),
  rule('a bare column', 'select u.name, count(*) from users u join events e on e.user_id = u.id group by u.id', 'select u.name, count(*) from users u join events e on e.user_id = u.id group by u.id, u.name', ['select min(amount) from events group by user_id', 'select amount from events group by user_id'], mysql),
]
