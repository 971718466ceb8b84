import { describe, expect, it } from 'vitest'
import { facts, read, tableOf } from './support.js'

const mysql = (...texts: string[]) => read('mysql', ...texts)

describe('a MySQL schema', () => {
  it('is read from mysqldump output', () => {
    const schema = mysql(`/*M!999999\\- enable the sandbox mode */
      /*!40101 SET @OLD_SQL_MODE=@@SQL_MODE, SQL_MODE='NO_AUTO_VALUE_ON_ZERO' */;
      DROP TABLE IF EXISTS \`Posts\`;
      CREATE TABLE \`Posts\` (
        \`id\` int(10) unsigned NOT NULL AUTO_INCREMENT COMMENT 'it\\'s; here',
        \`author\` int DEFAULT NULL,
        \`slug\` varchar(200) CHARACTER SET latin1 NOT NULL DEFAULT '',
        \`at\` timestamp NULL DEFAULT current_timestamp() ON UPDATE current_timestamp(),
        PRIMARY KEY (\`id\`) USING BTREE, UNIQUE KEY \`s\` (\`slug\`(10),\`author\` DESC), FULLTEXT KEY \`f\` (\`slug\`),
        CONSTRAINT \`a\` FOREIGN KEY (\`author\`) REFERENCES \`users\` (\`ID\`) ON DELETE SET NULL
      ) ENGINE=InnoDB AUTO_INCREMENT=4 DEFAULT CHARSET=utf8mb4 /*!50100 PARTITION BY KEY () PARTITIONS 2 */;
      LOCK TABLES \`Posts\` WRITE; /*!40000 ALTER TABLE \`Posts\` DISABLE KEYS */;
      INSERT INTO \`Posts\` VALUES (1,NULL,'a\\';',NULL); UNLOCK TABLES;
      /*!50001 CREATE VIEW \`v\` AS SELECT 1 AS \`id\`*/;
      CREATE TABLE users (id serial);
      /*!50001 DROP VIEW IF EXISTS \`v\`*/;
      /*!50001 CREATE ALGORITHM=UNDEFINED */ /*!50013 DEFINER=\`root\`@\`%\` SQL SECURITY DEFINER */
      /*!50001 VIEW \`v\` AS select \`users\`.\`id\` AS \`id\` from \`users\` */;`)
    expect(facts(schema, 'posts')).toEqual([
      'id not null',
      'slug not null',
      'primary (id)',
      'unique (slug, author)',
      'unique (left(`slug`, 10), author)',
      '(author) -> users (id)',
    ])
    expect(tableOf(schema, 'posts')).toMatchObject({
      columns: expect.arrayContaining([
        expect.objectContaining({ onUpdate: expect.stringMatching(/current_timestamp/i) as unknown }),
      ]) as unknown,
      foreignKeys: [{ restrictsDelete: false }],
    })
    expect(facts(schema, 'users')).toEqual(['id not null', 'unique (id)'])
    expect(schema.views.get('v')?.query).toBe('select `users`.`id` AS `id` from `users`')
  })

  it('takes a collation from the column, else the table, else the database', () => {
    const schema = mysql(`create database d collate utf8mb4_bin; use d;
      create table a (x text, y text character set utf8mb4); create table b (x text, y text binary) charset = latin1;
      create table c (x text); alter table c convert to character set utf8mb4`)
    const collations = [...schema.tables.values()].flatMap((table) => table.columns.map((column) => column.type))
    expect(collations).toMatchObject(
      ['trimmed', 'loose', 'general padded latin1_swedish_ci', 'trimmed', 'loose'].map((collation) => ({ collation })),
    )
  })

  it('does not rely on references that the engine ignores', () => {
    const schema = mysql(`create table p (id int primary key); create table a (p int references p (id));
      create table b (p int, foreign key (p) references p (id)) engine = MyISAM`)
    expect([facts(schema, 'a'), facts(schema, 'b')]).toEqual([[], []])
    expect(schema.warnings).toHaveLength(2)
  })

  it('finds unnamed constraints by the names that MySQL gives them', () => {
    const schema = mysql(`create table p (id int primary key);
      create table t (a int, b int, key (a), unique (a, b), unique (b), check (a > 0), check (b > 0),
        foreign key (a) references p (id), foreign key (b) references p (id));
      rename table t to u, p to q;
      alter table u drop index a_2, drop check u_chk_2, drop foreign key u_ibfk_1`)
    expect(facts(schema, 'u')).toEqual(['unique (b)', '(b) -> q (id)', 'check a > 0'])
    expect(schema.warnings).toEqual([])
  })

  it('knows that the index of a foreign key takes a name', () => {
    const schema =
      mysql(`create table p (id int primary key); create table t (a int, b int, foreign key (a) references p (id));
      create unique index if not exists a on t (b)`)
    expect(facts(schema, 't')).toEqual(['(a) -> p (id)'])
  })

  it('allows for the way that MariaDB names and drops checks', () => {
    const schema = mysql(`create table t (a int check (b > 0), b int, check (b < 9), constraint k check (b <> 5));
      alter table t drop a; alter table t drop constraint if exists CONSTRAINT_1`)
    expect(facts(schema, 't')).toEqual(['check b <> 5'])
  })

  it('forgets what MODIFY and CHANGE do not repeat', () => {
    const schema = mysql(`create table t (id int primary key, a int not null default 1, b int, c int, unique k (b, c));
      alter table t modify id bigint, change a z int first, add d int not null after z,
        add unique k (c, d), drop index k`)
    expect(tableOf(schema, 't').columns.map((column) => [column.name, column.default])).toEqual(
      ['z', 'd', 'id', 'b', 'c'].map((name) => [name, undefined]),
    )
    expect(facts(schema, 't')).toEqual(['d not null', 'id not null', 'primary (id)', 'unique (c, d)'])
  })
})
