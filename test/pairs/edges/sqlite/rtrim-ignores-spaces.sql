-- about: RTRIM ignores the spaces at the end of a literal too.
-- dialect: sqlite
-- verdict: proved
-- schema --
create table t (a text collate rtrim not null);
-- before --
select a from t where a = 'a'
-- after --
select a from t where a = 'a ' collate rtrim
