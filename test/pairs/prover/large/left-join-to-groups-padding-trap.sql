-- about: Against a CHAR, 'a' and 'a ' both match.
-- proverAlone: unproved
-- before --
select id from airlines
-- after --
select l.id from airlines l left join (select distinct alias from airlines) a on a.alias = l.code
