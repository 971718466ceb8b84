-- about: A misspelt function is no pass.
-- reason: function lenght
-- verdict: unknown
-- before --
select id from t
-- after --
select id from t order by lenght(name)
