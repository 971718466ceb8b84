-- prove: false
-- functions: { "p": "boolean" }
-- verdict: refuted
-- result.counterexample.confirmedBy: postgres
-- result.counterexample.functions.p.length: 1
-- result.counterexample.functions.p.0.result: null
-- before --
select id from a where p(n) or not p(n)
-- after --
select id from a
