-- about: The model knows no error of the function, but the engine raises one.
-- difference: error
-- verdict: refuted
-- before --
select id from t where case when jsonb_typeof(doc) = 'array' then jsonb_array_length(doc) > 0 else false end
-- after --
select id from t where jsonb_array_length(doc) > 0 and jsonb_typeof(doc) = 'array'
