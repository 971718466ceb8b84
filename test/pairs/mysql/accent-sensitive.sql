-- about: An as_ci collation tells accents apart.
-- dialect: mysql
-- verdict: refuted
-- schema --
create table terms (id int primary key, term varchar(20) collate utf8mb4_uca1400_as_ci not null);
-- before --
select id from terms where term in ('cafe', 'café')
-- after --
select id from terms where term = 'cafe'
