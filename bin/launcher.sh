# The one script behind every launcher. A launcher has the name of a real program, such as `node` or `sh`, and stands
# before it on the PATH. It puts the run's variables back, and then becomes that program.
#
# src/run/process/launchers.ts installs it, with a first line and $dascov_first_path. The names of its own variables
# have a prefix, as setting one that was exported would change it for the program.

# Sets dascov_found to the first folder of the PATH that has the real program $1.
dascov_find() {
  dascov_rest=$PATH:
  while [ -n "$dascov_rest" ]; do
    dascov_found=${dascov_rest%%:*} dascov_rest=${dascov_rest#*:}
    case $dascov_found in *dascov-launchers-*) continue ;; esac
    [ -f "${dascov_found:-.}/$1" ] && [ -x "${dascov_found:-.}/$1" ] && return
  done
  return 1
}

# Replaces the PATH's entry $1, if it has one, with $2, which is empty or ends in a colon.
dascov_replace_entry() {
  dascov_rest=:$PATH:
  case $dascov_rest in *":$1:"*) ;; *) return 1 ;; esac
  dascov_rest=${dascov_rest%%":$1:"*}:$2${dascov_rest#*":$1:"}
  dascov_rest=${dascov_rest#:}
  PATH=${dascov_rest%:}
}

dascov_remove_launcher() {
  while dascov_replace_entry "$dascov_home/$1" ''; do :; done
}

# Puts the launcher of $1 right before the real program. Fails if that is not installed.
dascov_place_launcher() {
  dascov_remove_launcher "$1"
  dascov_find "$1" && dascov_replace_entry "$dascov_found" "$dascov_home/$1:$dascov_found:"
}

# Loads the run's settings and dascov_ask. Once the run is over, anyone can make a folder of its name, so it has to be
# this user's. Other settings than its own are those of a run inside it.
dascov_join_run() {
  [ -O "$dascov_run" ] && [ ! -h "$dascov_run" ] && [ -O "$dascov_run/launcher.sh" ] &&
    . "$dascov_run/launcher.sh" && [ "${DASCOV_RUN:-$dascov_settings}" = "$dascov_settings" ]
}

dascov_keep_node_option() {
  case $NODE_OPTIONS in *"$dascov_node_option"*) return ;; esac
  export NODE_OPTIONS="$dascov_node_option${NODE_OPTIONS:+ $NODE_OPTIONS}"
}

dascov_keep_bun_option() {
  case $BUN_OPTIONS in *"$dascov_bun_option"*) return ;; esac
  export BUN_OPTIONS="$dascov_bun_option${BUN_OPTIONS:+ $BUN_OPTIONS}"
}

# 1. Which program, and which run? Under the name `start` both are arguments. Else the PATH's last entry names the run.
if [ "${0##*/}" = start ]; then
  dascov_home=${0%/*} dascov_run=$1 dascov_program=$2
  shift 2
else
  dascov_home=${0%/*/*} dascov_run='' dascov_program=${0##*/}
  case :$PATH in *:/dev/dascov-run/*) dascov_run=${PATH##*/dev/dascov-run} dascov_run=${dascov_run%%:*} ;; esac
fi
dascov_name=${dascov_program##*/} dascov_real=$dascov_program
if [ "$dascov_name" = "$dascov_program" ]; then
  if ! dascov_find "$dascov_name" && ! PATH=$dascov_first_path dascov_find "$dascov_name"; then
    echo "$dascov_name: not found" >&2
    exit 127
  fi
  dascov_real=${dascov_found:-.}/$dascov_name
fi

# A copy of a bunfig is for one start of Bun, and does not outlast the run.
case $BUN_OPTIONS in *.dascov-bunfig.json | *.dascov-bunfig.json\") BUN_OPTIONS=${BUN_OPTIONS% *--config=*} ;; esac

# 2. Put the variables back. Asking Node.js takes time, and so is kept for what this script cannot decide.
if dascov_join_run; then
  export DASCOV_RUN="$dascov_settings"
  dascov_keep_node_option
  dascov_asks=
  case $dascov_name in
    sh | bash)
      dascov_place_launcher node
      dascov_place_launcher deno
      dascov_place_launcher bun && dascov_keep_bun_option
      # The line may start a program where no launcher is found.
      case $2 in
        *NODE_OPTIONS*/node[\ \"\']* | *NODE_OPTIONS*\$*NODE[\ \"\}]* | *NODE_OPTIONS*npm_node_execpath* | \
          *NODE_OPTIONS*PATH=* | *PATH=*NODE_OPTIONS* | */node[\ \"\']*permission* | */bun[\ \"\']* | \
          */deno[\ \"\']* | */env\ * | *bin/su* | */runuser\ * | */setpriv\ *) dascov_asks=1 ;;
      esac
      ;;
    node)
      case "$NODE_OPTIONS $*" in *-permission*) dascov_asks=1 ;; *--run[\ =]*) dascov_keep_bun_option ;; esac
      ;;
    bun)
      dascov_keep_bun_option
      [ -f bunfig.toml ] && dascov_asks=1
      ;;
    env)
      # With an option or another PATH, it may start its program where no launcher is found.
      case " $*" in \ -* | *\ PATH=* | *NODE_OPTIONS=*) dascov_asks=1 ;; esac
      ;;
    *) dascov_asks=1 ;;
  esac
  if [ -n "$dascov_asks" ]; then
    eval "$(dascov_ask "$dascov_settings" "$PWD" "$NODE_OPTIONS" "$BUN_OPTIONS" "$PATH" "$dascov_program" "$@")"
  fi
fi

# 3. A runtime's launcher leaves the PATH, so that the runtime finds itself there, and a version manager's shim that
# looks for it does not come back here. `node --run` starts /bin/sh natively, so for it the launcher stays, unless such
# a shim has come back with the same arguments.
dascov_before=$DASCOV_LAUNCHED
unset DASCOV_LAUNCHED
case "$dascov_name $*" in
  node\ --run[\ =]* | node\ -*\ --run[\ =]*) [ "$dascov_before" = "$PWD $*" ] || export DASCOV_LAUNCHED="$PWD $*" ;;
  # A shell's messages start with its $0.
  sh\ -c\ * | bash\ -c\ *) [ $# = 2 ] && set -- "$@" "$dascov_program" ;;
esac
case $dascov_name/$DASCOV_LAUNCHED in
  node/ | bun/ | deno/)
    dascov_remove_launcher "$dascov_name"
    # It is started by its bare name, which it gets as argv[0], unless that would find another launcher.
    case $dascov_program:$PATH in
      "$dascov_name":*dascov-launchers-*/"$dascov_name":*) ;;
      "$dascov_name":*) dascov_find "$dascov_name" && dascov_real=$dascov_name ;;
    esac
    ;;
esac

# 4. Undo what this shell did to the environment, and become the program.
if [ -n "${dascov_locale+set}" ]; then
  if [ -n "$dascov_locale" ]; then { LC_ALL=$dascov_locale; } 2>/dev/null; else { unset LC_ALL; } 2>/dev/null; fi
  unset dascov_locale
fi
# env would take such a path for a variable.
case $dascov_real in *=*) exec "$dascov_real" "$@" ;; esac
[ -n "$BASH_VERSION" ] && [ -r /proc/$$/environ ] && [ -x /usr/bin/env ] || exec "$dascov_real" "$@"

# bash has set or dropped some variables. Linux still has them as they were given, and env puts them back.
set -- "$dascov_real" "$@"
while IFS= read -r -d '' dascov_word; do
  case ${dascov_word%%=*} in
    _ | SHLVL | PWD | OLDPWD | PS[124] | IFS | OPTIND | OPTERR | BASH | BASH_VERSION | BASHOPTS | SHELLOPTS | \
      RANDOM | LINENO | SECONDS | PPID) set -- "$dascov_word" "$@" ;;
  esac
done </proc/$$/environ
exec /usr/bin/env -u _ -u SHLVL -u PWD -u OLDPWD "$@"
