/**
 * What the optimizer's rules range over. `r`, `s` and `t` are any tables: duplicates and NULLs are allowed. `p` and `q`
 * stand for any predicates and `f` for any function, also those that give a value for NULL.
 */
export const generic = {
  schema: `
    create table r (a integer, b integer);
    create table s (a integer, b integer);
    create table t (a integer, b integer);
    create table parent (id integer primary key, a integer);
    create table child (a integer, required_id integer not null references parent, optional_id integer references parent);
  `,
  functions: { p: 'boolean', q: 'boolean', f: 'integer' },
}
