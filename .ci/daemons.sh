# Sourced by the scripts that start servers. They keep their files in $home and start their
# processes with "background"; both are gone when the script ends.
home=$(mktemp -d)
daemons=()

finish() {
  if ((${#daemons[@]})); then
    kill -KILL "${daemons[@]}" 2>/dev/null || true
    wait "${daemons[@]}" 2>/dev/null || true
  fi
  rm -rf "$home"
}
trap finish EXIT

background() {
  "$@" >>"$home/log" 2>&1 </dev/null &
  daemons+=($!)
}
