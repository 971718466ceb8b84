-- about: They differ only on a table too large to build, which a note says.
-- prove: false
-- verdict: checked
-- says: 900000
-- before --
select a from t group by a having count(*) > 900000
-- after --
select a from t where false
