# start_postgres runs a server on a free loopback port, with a data directory of its own, until stop_postgres is called.
# It exports VERIEQL_POSTGRES_URL, and needs free_port of mariadb.sh.

install_postgres() {
  local sudo=()
  [ "$(id -u)" = 0 ] || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends postgresql
}

# PostgreSQL refuses to run as root.
postgres_program() {
  local as_user=() programs=(/usr/lib/postgresql/*/bin/"$1")
  [ "$(id -u)" != 0 ] || as_user=(runuser -u postgres --)
  (cd "$postgres_home" && "${as_user[@]}" "${programs[-1]}" "${@:2}")
}

stop_postgres() {
  [ -n "${postgres_home:-}" ] || return 0
  postgres_program pg_ctl -D data -m immediate stop >/dev/null 2>&1 || true
  rm -rf "$postgres_home"
}

start_postgres() {
  compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || install_postgres
  postgres_home=$(mktemp -d)
  [ "$(id -u)" != 0 ] || chown postgres "$postgres_home"

  local port password
  port=$(free_port)
  password=$(node -p 'crypto.randomUUID()')
  echo "$password" >"$postgres_home/password"
  postgres_program initdb -D data -U verieql --pwfile=password -A scram-sha-256 -E UTF8 --locale=C --no-sync >/dev/null
  if ! postgres_program pg_ctl -D data -l log -w start >/dev/null \
    -o "-c listen_addresses=127.0.0.1 -p $port -c unix_socket_directories='' -c fsync=off -c timezone=UTC"; then
    cat "$postgres_home/log" >&2
    return 1
  fi
  export VERIEQL_POSTGRES_URL="postgres://verieql:$password@127.0.0.1:$port/postgres"
}
