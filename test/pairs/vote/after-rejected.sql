-- about: Only the planner refuses this lock.
-- reason: nullable side
-- verdict: invalid
-- before --
select t.id from t left join u on u.id = t.a
-- after --
select t.id from t left join u on u.id = t.a for update
