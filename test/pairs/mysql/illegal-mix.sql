-- about: Two columns with different collations cannot be compared.
-- dialect: mysql
-- verdict: invalid
-- reason: illegal mix of collations
-- schema --
create table staff (id int primary key, email varchar(50) collate utf8mb4_general_ci not null); create table guests (id int primary key, email varchar(50) collate utf8mb4_unicode_ci not null);
-- before --
select s.id from staff s join guests g on s.email = g.email collate utf8mb4_general_ci
-- after --
select s.id from staff s join guests g on s.email = g.email
