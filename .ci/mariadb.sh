# start_mariadb runs a server on a free loopback port, with a data directory of its own, until the shell exits.
# It exports VERIEQL_MYSQL_URL.

PATH=$PATH:/usr/sbin

install_mariadb() {
  local sudo=()
  [ "$(id -u)" = 0 ] || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends mariadb-server
}

free_port() {
  node -e "const s = net.createServer().listen(0, '127.0.0.1', () => { console.log(String(s.address().port)); s.close() })"
}

stop_mariadb() {
  if [ -n "${mariadb_pid:-}" ]; then
    kill "$mariadb_pid" 2>/dev/null || true
    wait "$mariadb_pid" 2>/dev/null || true
  fi
  rm -rf "$mariadb_home"
}

start_mariadb() {
  command -v mariadbd >/dev/null || install_mariadb
  mariadb_home=$(mktemp -d)
  trap stop_mariadb EXIT

  local port user
  port=$(free_port)
  user=$(id -un)
  local server=(--no-defaults --user="$user" --datadir="$mariadb_home/data")
  local client=(mariadb --no-defaults --user=root --socket="$mariadb_home/socket")

  mariadb-install-db "${server[@]}" --auth-root-authentication-method=normal --skip-test-db >"$mariadb_home/log" 2>&1
  mariadbd "${server[@]}" --bind-address=127.0.0.1 --port="$port" --socket="$mariadb_home/socket" \
    --pid-file="$mariadb_home/pid" --character-set-server=utf8mb4 --collation-server=utf8mb4_general_ci \
    --innodb-flush-log-at-trx-commit=0 >>"$mariadb_home/log" 2>&1 &
  mariadb_pid=$!

  for _ in $(seq 120); do
    "${client[@]}" -e 'select 1' >/dev/null 2>&1 && break
    sleep 0.5
  done
  if ! "${client[@]}" -e "create user verieql@'127.0.0.1' identified by 'verieql'; grant all on *.* to verieql@'127.0.0.1'"; then
    cat "$mariadb_home/log" >&2
    return 1
  fi
  export VERIEQL_MYSQL_URL="mysql://verieql:verieql@127.0.0.1:$port"
}
