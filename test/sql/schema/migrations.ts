import fc from 'fast-check'

/** Each step is valid on PostgreSQL, after those before it. */
export const POSTGRES_MIGRATIONS = [
  `create type status as enum ('new', 'done');
   create table teams (id serial primary key, name text not null unique, code char(3), unique (name, code));
   create table users (id bigint generated always as identity primary key unique, team_id int references teams,
     email varchar(80) not null, age int check (age > 0) check (age < 200), state status default 'new',
     boss bigint, nick text, check (age > 10 or boss is not null), foreign key (boss) references users (id));
   insert into teams (name, code) values ('a', 'x'), ('b', null);
   insert into users (team_id, email, age) values (1, 'e', 30), (2, 'f', 40)`,
  `create unique index on users (lower(email)); create unique index on users (email, age) where age > 18;
   create index on users (nick); create unique index on users (nick) include (age);
   create unique index on users ((age + 1)); create unique index on users ((email::text));
   create unique index if not exists users_nick_idx on users (boss)`,
  `create view adults as select * from users where age >= 18;
   create view names as select name, count(*) as n from teams join users on users.team_id = teams.id group by name;
   create view shadow as with teams as (select id from teams where code is null) select teams.id from teams`,
  `alter table users add column name text default 'n' not null, add score numeric(5, 2) constraint positive check (score > 0)`,
  `alter table users rename column age to years; alter table teams rename to groups`,
  `alter table users drop constraint users_age_check1, drop constraint users_check; drop index users_expr_idx`,
  `alter table groups drop constraint teams_name_code_key; alter table groups rename name to title`,
  `create table teams (id int primary key, name text unique, constraint twice unique (name))`,
  `alter table teams drop constraint teams_pkey1; alter table teams drop constraint twice`,
  `alter table users add constraint later foreign key (boss) references users not valid,
     add constraint big check (years < 150) not valid`,
  `alter table users validate constraint later; alter table users rename constraint big to bigger`,
  `alter table users alter email drop not null, alter team_id set not null, alter score type bigint`,
  `create unique index code on groups (code); alter table groups add constraint code_key unique using index code;
   create table badges (code char(3) references groups (code), "Owner" bigint references users on delete cascade)`,
  `alter table groups drop constraint code_key cascade`,
  `alter index users_lower_idx rename to by_email; drop index by_email, users_email_idx`,
  `create schema app; set search_path = app, public;
   create table a_table_with_a_name_that_goes_on_and_on_and_on (and_a_column_that_does_the_very_same_thing int unique,
     user_id bigint references users, like groups including all);
   create table users (id int primary key); create view mine as select id from users; reset search_path`,
  `alter table badges set schema app; alter schema app rename to shop`,
  `begin; alter table users drop constraint positive; savepoint s; drop table teams; rollback to s; commit;
   begin; alter table users add unique (boss); rollback`,
  `do $$ begin
     if not exists (select 1 from information_schema.columns where table_name = 'teams' and column_name = 'size') then
       alter table teams add column size int not null;
     end if;
     if not exists (select from pg_type where typname = 'status') then create type status as enum ('x'); end if;
   end $$;
   do $$ begin create type status as enum ('y'); exception when duplicate_object then null; end $$`,
  `alter type status add value 'open' before 'done'; alter type status rename to phase`,
  `alter table teams add unique (size, name), add constraint k unique (id);
   alter table teams add constraint k unique (id, name), drop constraint k; alter table teams drop column size`,
  `alter table users drop column nick cascade`,
  `create function half(n int) returns int immutable return n / 2;
   alter table teams add check (half(id) > 0), add h int generated always as (half(id)) stored;
   create unique index on teams (half(id)); drop function half(int) cascade`,
  `drop type phase cascade; drop table groups cascade`,
  `drop schema shop cascade`,
]

/** Each capital letter stands for a choice. */
const TEMPLATES = [
  'create table T (a int O, b int O, c int O, K)',
  'create table if not exists T (a int O, b int O, K, K)',
  'create table T (like T including all)',
  'alter table T add C int O O',
  'alter table T add column if not exists C int O',
  'alter table T add K',
  'alter table T add K, add K',
  'alter table T add constraint N K',
  'alter table T add K, drop constraint if exists N',
  'alter table T drop constraint N',
  'alter table T drop constraint if exists N cascade',
  'alter table T rename constraint N to N',
  'alter table T drop C',
  'alter table T drop column C cascade',
  'alter table T rename C to C',
  'alter table T rename to T',
  'alter table T alter C set not null',
  'alter table T alter C drop not null',
  'create unique index on T (C, C)',
  'create unique index if not exists N on T (abs(C)) where C > 0',
  'create index N on T (C)',
  'drop index if exists N cascade',
  'alter index N rename to N',
  'drop table T cascade',
]
const CHOICES: Partial<Record<string, readonly string[]>> = {
  T: ['t', 'u'],
  C: ['a', 'b', 'c'],
  O: ['', '', 'not null', 'unique', 'primary key', 'check (C > 0)', 'references T', 'constraint N unique'],
  K: ['unique (C)', 'unique (C, C)', 'primary key (C)', 'check (C > C)', 'foreign key (C) references T (C)'],
  N: ['k', 'T_pkey', 'T_C_key', 'T_C_key1', 'T_C_check', 'T_check', 'T_C_fkey', 'T_C_C_idx', 'T_C_not_null'],
}

/** About a third are valid where they land. */
export const randomStatement = fc.array(fc.noBias(fc.nat()), { minLength: 80, maxLength: 80 }).map((numbers) => {
  const picks = numbers.values()
  const fill = (options: readonly string[] = []): string =>
    (options[(picks.next().value ?? 0) % options.length] ?? '').replace(/[A-Z]/g, (letter) => fill(CHOICES[letter]))
  return fill(TEMPLATES)
})
