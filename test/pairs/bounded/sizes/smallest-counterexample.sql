-- about: A counterexample has no row to spare, plain values, and the parents that its rows need.
-- prove: false
-- verdict: refuted
-- result.counterexample.tables.u.length: 2
-- result.counterexample.tables.t.0.id: 1
-- result.counterexample.tables.t.0.a: null
-- result.counterexample.confirmedBy: postgres
-- result.counterexample.relevantColumns.u: ["x"]
-- before --
select x from u
-- after --
select distinct x from u
