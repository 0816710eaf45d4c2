#!/bin/sh
# Runs Windows Node under Wine, with no network but loopback:  run-under-wine.sh FOLDER ARGS…  is  node.exe ARGS…
# FOLDER keeps node.exe and the Wine prefix. It needs Debian on x64 and root, for apt and the network namespace.
# node.exe is conda-forge's, fetched with micromamba, unless WINDOWS_NODE names one. Linux paths are under Z:.
set -eu

mkdir -p "$1/home"
dir=$(cd "$1" && pwd)
shift
version=22.22.2
node=${WINDOWS_NODE:-$dir/node-$version/node.exe}

install_packages() {
  command -v wine >/dev/null && command -v ip >/dev/null && command -v gcc >/dev/null && return
  apt-get -o DPkg::Lock::Timeout=600 update
  DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=600 install -y --no-install-recommends \
    wine wine64 iproute2 gcc libc6-dev
}

install_node() {
  [ -f "$node" ] && return
  if ! command -v micromamba >/dev/null; then
    echo "Install micromamba, or set WINDOWS_NODE to a node.exe of version 20.19 or later."
    return 1
  fi
  micromamba create --yes --quiet --platform win-64 --no-deps --override-channels --channel conda-forge \
    --prefix "$dir/node-$version" "nodejs=$version"
}

# On a processor with AMX, Linux lets only a process that has asked use it. Windows needs no asking, and Wine does not
# ask, so onnxruntime would die of an illegal instruction. Elsewhere the call fails and does nothing.
build_amx_request() {
  [ -f "$dir/amx.so" ] && return
  gcc -shared -fPIC -x c -o "$dir/amx.so" - <<'C'
#include <sys/syscall.h>
#include <unistd.h>
enum { ARCH_REQ_XCOMP_PERM = 0x1023, XFEATURE_XTILEDATA = 18 };
__attribute__((constructor)) static void ask(void) { syscall(SYS_arch_prctl, ARCH_REQ_XCOMP_PERM, XFEATURE_XTILEDATA); }
C
}

# Replaces the shell, so call it in a subshell.
offline() {
  exec unshare -n sh -c 'ip link set lo up && exec "$@"' sh \
    env -i PATH="$PATH" HOME="$dir/home" USER=tester LANG=C.UTF-8 \
    WINEPREFIX="$dir/prefix" LD_LIBRARY_PATH="$dir" LD_PRELOAD=amx.so WINEDEBUG=-all \
    WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe,winedbg.exe=d' "$@"
}

make_prefix() {
  [ -f "$dir/prefix/ready" ] && return
  # Node needs Windows 10 or later.
  (offline sh -c 'wine wineboot --init && wine winecfg -v win10 && wineserver --wait')
  touch "$dir/prefix/ready"
}

(flock 9 && install_packages && install_node && build_amx_request && make_prefix) 9>"$dir/setup.lock" >&2 </dev/null

# Under Wine, Node cannot open a Linux pipe or socket (EBADF), so its three streams are files.
streams=$(mktemp -d "$dir/streams.XXXXXX")
trap 'rm -rf "$streams"' EXIT
touch "$streams/in" "$streams/out" "$streams/err"

offline wine "$node" "$@" <"$streams/in" >>"$streams/out" 2>>"$streams/err" &
job=$!
trap 'kill "$job"' INT TERM
tail -c +1 -f -s 0.1 --pid="$job" "$streams/out" &
tail -c +1 -f -s 0.1 --pid="$job" "$streams/err" >&2 &
status=0
wait "$job" || status=$?
wait
exit "$status"
