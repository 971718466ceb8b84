import { describe, expect, it } from 'vitest'
import { facts, problemOf, read, tableOf } from './support.js'

const postgres = (...texts: string[]) => read('postgres', ...texts)

describe('a PostgreSQL schema', () => {
  it('is read from pg_dump output', () => {
    const schema = postgres(`\ufeff\\restrict k
      SELECT pg_catalog.set_config('search_path', '', false);
      CREATE SCHEMA app;
      CREATE TYPE app."Role" AS ENUM ('user', 'admin');
      CREATE FUNCTION public.touch() RETURNS trigger LANGUAGE plpgsql AS $_$ BEGIN RETURN NEW; END; $_$;
      CREATE TABLE app.users (id bigint NOT NULL, role app."Role" DEFAULT 'user'::app."Role" NOT NULL,
        email character varying(80) COLLATE pg_catalog."C", gone timestamp(3) with time zone);
      ALTER TABLE app.users OWNER TO me;
      CREATE SEQUENCE app.users_id_seq;
      ALTER TABLE app.users_id_seq OWNER TO me;
      ALTER TABLE ONLY app.users ALTER COLUMN id SET DEFAULT nextval('app.users_id_seq'::regclass);
      ALTER TABLE ONLY app.users ADD CONSTRAINT users_pkey PRIMARY KEY (id);
      CREATE UNIQUE INDEX e ON app.users USING btree (lower((email)::text) text_pattern_ops) WHERE (gone IS NULL);
      CREATE TRIGGER g BEFORE UPDATE OF email ON app.users FOR EACH ROW EXECUTE FUNCTION public.touch();
      COMMENT ON TABLE app.users IS 'drop table'; GRANT ALL ON app.users TO me;`)
    expect(facts(schema, 'app.users')).toEqual([
      'id not null',
      'role not null',
      'primary (id)',
      'unique (lower((email)::text)) where (gone IS NULL)',
    ])
    expect(tableOf(schema, 'app.users')).toMatchObject({
      triggers: [{}],
      hasUnlistedConstraints: false,
      place: { file: '1.sql', line: 6 },
      columns: [
        { autoIncrement: true },
        { type: { kind: 'enum', labels: ['user', 'admin'] } },
        { type: { kind: 'text', collation: 'binary', maxLength: 80 } },
        { type: { kind: 'timestamp', withZone: true, precision: 3 } },
      ],
    })
    expect(schema.warnings).toEqual([])
  })

  it('gives a column the checks, default and NOT NULL of its domains', () => {
    const schema = postgres(`create domain amount as int default 1 not null check (value >= 0);
      create domain small amount constraint low check (VALUE < 10);
      create table t (a small, b amount[]); alter domain amount add check (value <> 5) not valid`)
    expect(facts(schema, 't')).toEqual(['a not null', 'check "a" < 10', 'check "a" >= 0', 'check "a" <> 5 not valid'])
    expect(tableOf(schema, 't').columns[0]).toMatchObject({ default: '1', type: { kind: 'integer' } })
    expect(tableOf(schema, 't').hasUnlistedConstraints).toBe(true)
  })

  it('renames a column in expressions, and not the words that look like it', () => {
    const schema = postgres(`create table t (date date, year int,
        check (t.date > date '2000-01-01' and extract(year from date::date) = year));
      alter table t rename date to day; alter table t rename column year to "Y"`)
    expect(facts(schema, 't')).toEqual([`check "day" > date '2000-01-01' and extract(year from "day"::date) = "Y"`])
  })

  it('carries a renamed enum value into checks and defaults', () => {
    const schema = postgres(`create type s as enum ('a', 'b');
      create table t (x s default 'a' check (x <> 'a'::s), y text check (y <> 'a'), check (x = 'a' or y = 'a'));
      alter type s rename value 'a' to 'c'; alter type s rename to r`)
    expect(facts(schema, 't')).toEqual([`check x <> 'c'::"r"`, "check y <> 'a'"])
    expect(tableOf(schema, 't').columns[0]).toMatchObject({ default: "'c'", type: { labels: ['c', 'b'] } })
  })

  it('does not extend the keys of a table to its heirs, as it does to its partitions', () => {
    const schema =
      postgres(`create table a (id int primary key, n int check (n > 0)); create table b (m int) inherits (a);
      create table p (id int primary key) partition by range (id); create table q partition of p default;
      alter table p add column z int not null`)
    expect(facts(schema, 'a')).toEqual(['id not null', 'check n > 0'])
    expect(facts(schema, 'b')).toEqual(['id not null', 'check n > 0'])
    expect(facts(schema, 'q')).toEqual(['id not null', 'z not null', 'primary (id)'])
  })

  it('relies on nothing that stored or visible rows may break', () => {
    const schema = postgres(`create table p (id int primary key); alter table p enable row level security;
      create function ok(int) returns boolean language sql stable as 'select true';
      create table t (p int references p, u uuid references auth.users (id), until date check (until > now()),
        n int check (ok(n)), check (n > 0) not enforced, exclude using gist (n with =));
      create foreign table f (a int not null check (a > 0)) server s`)
    expect(facts(schema, 't')).toEqual(['(p) -> p (id) not valid'])
    expect(facts(schema, 'f')).toEqual([])
    expect(tableOf(schema, 't').hasUnlistedConstraints).toBe(true)
    expect(schema.warnings).toHaveLength(4)
  })

  it('claims of a function only what holds for all its overloads', () => {
    const { functions } = postgres(`create function f(a int) returns int immutable strict return a;
      create function f(a text) returns int language sql as 'select 1';
      create function g() returns setof text language sql as 'select 1'; alter function g() stable`)
    expect(functions.get('f')).toMatchObject({ volatile: true, strict: false, returns: { kind: 'integer' } })
    expect(functions.get('g')).toMatchObject({ volatile: false, kind: 'set' })
  })

  it.each([
    ['create table t (a int);\nalter table u add b int', '1.sql:2: table "u" does not exist'],
    ['create table t (a int,\n primary key (b))', '1.sql:2: column "b" of table "t" does not exist'],
    ['create table t (a int\n b int)', '1.sql:2: expected a comma or a constraint of column "a", found "b"'],
    ['create table t (a int;', '1.sql:1: this parenthesis is never closed'],
    ['create table t (a int,)', '1.sql:1: expected a column name'],
    ['create table t (a int)\ncreate table u (a int)', '1.sql:2: expected a semicolon, found "create"'],
    ['\ncreat table t (a int)', '1.sql:2: expected a statement, found "creat"'],
    ['create tabel t (a int)', '1.sql:1: expected TABLE, INDEX, VIEW or another kind of object, found "tabel"'],
    ["\n\ncreate table t (a text default 'x)", '1.sql:3: this string is never closed'],
    ['create table t (a int); create table t (a int)', '1.sql:1: table "t" already exists'],
    ['create table t (a int references t)', '1.sql:1: a foreign key of "t" is wrong: it matches no columns of "t"'],
  ])('is refused with file, line and cause: %s', (text, message) => {
    expect(problemOf('postgres', text)).toBe(message)
  })

  it('names what it cannot read, and reads the rest', () => {
    const schema = postgres('create table t (a int); create table u as select 1 as b;\nalter table t frobnicate')
    expect([...schema.unreadable]).toEqual([
      ['t', '1.sql:2: ALTER TABLE ... frobnicate is not understood'],
      ['u', '1.sql:1: the columns of "u" come from a query'],
    ])
  })

  it('is read once', () => {
    expect(postgres('create table t (a int)')).toBe(postgres('create table t (a int)'))
  })
})
