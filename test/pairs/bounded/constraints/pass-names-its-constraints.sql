-- prove: false
-- explain: true
-- verdict: checked
-- result.dependsOn: ["a: PRIMARY KEY (id)", "b: FOREIGN KEY (a_id) REFERENCES a", "b.a_id NOT NULL"]
-- before --
select b.id from b join a on a.id = a_id
-- after --
select id from b
