# A throwaway PostgreSQL for scripts/test and scripts/benchmark. Sourcing this makes $scratch, which goes on exit.

postgres_programs() {
    local initdb
    initdb=$(ls /usr/lib/postgresql/*/bin/initdb 2>/dev/null | sort -V | tail -n 1) || true
    [ -n "$initdb" ] || initdb=$(command -v initdb) || return 1
    dirname "$initdb"
}

# PostgreSQL refuses to run as root.
as_database_user() {
    if [ "$(id -u)" = 0 ]; then (cd / && runuser -u nobody -- "$@"); else "$@"; fi
}

# $1 holds further server options.
start_postgres() {
    programs=$(postgres_programs)
    mkdir "$scratch/postgres"
    if [ "$(id -u)" = 0 ]; then chmod 711 "$scratch" && chown nobody "$scratch/postgres"; fi
    as_database_user "$programs/initdb" --pgdata "$scratch/postgres" --username cwa --auth trust \
        --encoding UTF8 --no-locale --no-sync >/dev/null
    as_database_user "$programs/pg_ctl" start --wait --silent --pgdata "$scratch/postgres" \
        --log "$scratch/postgres/log" --options "-c listen_addresses= -k $scratch/postgres ${1:-}"
}

postgres_url() {
    echo "postgres://cwa@/$1?host=$scratch/postgres"
}

clean_up() {
    if [ -e "$scratch/postgres/postmaster.pid" ]; then
        as_database_user "$programs/pg_ctl" stop --silent --mode immediate --pgdata "$scratch/postgres"
    fi
    rm -rf "$scratch"
}

scratch=$(mktemp -d)
trap clean_up EXIT
