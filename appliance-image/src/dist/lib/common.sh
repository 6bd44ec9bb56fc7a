# shellcheck shell=bash
# What the launchers of a checkout and of a distribution share.

fail() {
  echo "cairn: $*" >&2
  exit 1
}

filer_usage() {
  cat <<TEXT
Usage:
  $1 run [--home DIR] [--name NODE] [--listen ADDRESS] [--port-offset N]
                            boot a filer (defaults: ./cairn-home, cairn, 127.0.0.1, 10000)
  $1 cmd [--home DIR] 'COMMAND' | -f FILE
                            run commands on the running filer; try 'help'
  $1 check [--home DIR]
                            check a stopped filer's disks, changing nothing
TEXT
}

# Reads the JDK's release file, which is far quicker than starting it.
is_jdk_25() {
  local line
  [[ -x $1/bin/java && -r $1/release ]] || return 1
  while IFS= read -r line; do
    if [[ $line =~ ^JAVA_VERSION=\"25[.\"] ]]; then return 0; fi
  done <"$1/release"
  return 1
}

# Sets JAVA_HOME to a JDK 25: the one it names, the one on PATH, or one in the system's JVM folder.
find_jdk() {
  local candidate on_path folder=${CAIRN_JVM_FOLDER:-/usr/lib/jvm}
  on_path=$(readlink -f "$(command -v java)" 2>/dev/null) || on_path=
  for candidate in "${JAVA_HOME:-}" "${on_path%/bin/java}" "$folder"/*; do
    if [[ -n $candidate ]] && is_jdk_25 "$candidate"; then
      export JAVA_HOME=$candidate
      return
    fi
  done
  fail "no JDK 25 in JAVA_HOME, on PATH or in $folder; install one (openjdk-25-jdk, or Temurin 25 from adoptium.net) and set JAVA_HOME"
}
