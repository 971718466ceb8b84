-- about: GROUP_CONCAT cuts a long text off.
-- dialect: mysql
-- connection: { "server": "mariadb" }
-- result.assumes: ["no GROUP_CONCAT is longer than group_concat_max_len"]
-- verdict: checked
-- schema --
create table t (id int primary key, a mediumtext);
-- before --
select a from t
-- after --
select group_concat(a) a from t group by id
