create type status as enum ('open', 'paid', 'void');
create table users (
  id serial primary key,
  email text not null unique,
  name text not null,
  nick text,
  age integer,
  active boolean not null default true
);
create table orders (
  id serial primary key,
  user_id integer not null references users (id),
  status status not null default 'open',
  cents integer not null,
  tip integer,
  placed_at timestamptz not null default now()
);
create table items (
  id serial primary key,
  order_id integer not null references orders (id) on delete cascade,
  sku text not null,
  units integer not null
);
create table tags (
  id uuid primary key default gen_random_uuid(),
  slug text not null unique,
  owner_id integer references users (id) on delete set null
);
create table stock (sku text primary key, units integer not null check (units >= 0));
create table follows (user_id integer not null, other_id integer not null, primary key (user_id, other_id));
