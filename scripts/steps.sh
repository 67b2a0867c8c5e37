# For the scripts that source it: timed steps, and one job that runs beside them.

# step NAME COMMAND...: runs the command, and says how long it took.
step() {
  local TIMEFORMAT="== $1: %0R s (CPU: %0U s user, %0S s system)"
  shift
  time "$@"
}

# start COMMAND...: runs the command in the background, and holds its output until `finish`.
start() {
  job_log=$(mktemp)
  # In a process group of its own, so that all of it can be stopped if this script fails.
  set -m
  "$@" </dev/null >"$job_log" 2>&1 &
  job=$!
  set +m
  trap 'kill -- "-$job" 2>/dev/null || true; rm -f "$job_log"' EXIT
}

# Waits for that command, prints its output, and fails if it did.
finish() {
  local status=0
  wait "$job" || status=$?
  trap - EXIT
  cat "$job_log"
  rm "$job_log"
  return "$status"
}
