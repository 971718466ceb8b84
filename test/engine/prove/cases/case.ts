import type { Dialect } from '../../../../src/core/dialect.js'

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

export const rule = (
  name: string,
  before: string,
  right: string,
  trap: Case['trap'],
  more: Partial<Case> = {},
): Case => ({
  name,
  before,
  right,
  trap,
  ...more,
})
export const subtle = { subtle: true } as const
export const mysql = { dialect: 'mysql' } as const
