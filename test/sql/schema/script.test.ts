import { describe, expect, it } from 'vitest'
import { splitStatements } from '../../../src/sql/schema/index.js'
import type { Dialect } from '../../../src/core/dialect.js'

const texts = (text: string, dialect: Dialect, file?: string) =>
  splitStatements(text, dialect, file).map((statement) => statement.text)

describe('splitStatements', () => {
  it('passes over what only psql reads, and keeps lines', () => {
    const dump = "\\restrict abc\nselect ';';\nCOPY t (a) FROM stdin;\nit's; here\n\\.\n\ndo $$ a; b $$;;\nselect 2"
    expect(splitStatements(dump, 'postgres').map(({ text, line }) => [line, text])).toEqual([
      [2, "select ';'"],
      [7, 'do $$ a; b $$'],
      [8, 'select 2'],
    ])
  })

  it('follows DELIMITER and opens versioned comments', () => {
    const dump = `DELIMITER $$\ncreate procedure p() begin select 1; end$$\nDELIMITER ;;
      /*!50003 CREATE*/ /*!50003 TRIGGER g after insert on t for each row set @a = 1; */;;\ndelimiter ;\nselect 1;`
    expect(texts(dump, 'mysql')).toEqual([
      'create procedure p() begin select 1; end',
      'CREATE TRIGGER g after insert on t for each row set @a = 1;',
      'select 1',
    ])
  })

  it.each<[Dialect, string]>([
    ['sqlite', 'create trigger g after insert on t begin select case when new.end then 1 end; select 2; end'],
    ['mysql', 'create procedure p() begin if 1 then select 1; end if; case 1 when 1 then select 2; end case; end'],
    ['postgres', 'create function f() returns int begin atomic select 1; select 2; end'],
    ['postgres', 'create rule r as on insert to t do (select 1; select 2)'],
  ])('keeps a %s body whole: %s', (dialect, statement) => {
    expect(texts(`begin; ${statement}; commit`, dialect)).toEqual(['begin', statement, 'commit'])
  })

  it.each([
    ['-- migrate:up', '-- migrate:down transaction:false'],
    ['-- +goose Up\n-- +goose StatementBegin', '-- +goose StatementEnd\n-- +goose Down'],
    ['-- +migrate Up', '-- +migrate Down'],
    ['-- Up Migration', '-- Down Migration'],
    ['-- Up', '-- Down'],
  ])('skips the down section after %j', (up, down) => {
    expect(texts(`${up}\r\nselect 1\r\n${down}\r\nit's gone;\r\n${up}\nselect 2;`, 'postgres')).toEqual([
      'select 1',
      'select 2',
    ])
  })

  it("passes over Drizzle's breakpoints, which are no comments to MySQL itself", () => {
    expect(texts('select 1;--> statement-breakpoint\nselect 1--1', 'mysql')).toEqual(['select 1', 'select 1--1'])
  })

  it('takes no ordinary comment, string or file for a way down', () => {
    expect(texts("-- down\nselect '\n-- migrate:down\n'; select 2", 'postgres', '3_scale_down.sql')).toHaveLength(2)
    expect(texts('select 1', 'postgres', 'db/3_x.down.sql')).toEqual([])
  })
})
