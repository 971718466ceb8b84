-- bound: 2
-- prove: false
-- verdict: checked
-- before --
select id from t where gcd(a, b) % 2 = 0
-- after --
select id from t where 0 = gcd(a, b) % 2
