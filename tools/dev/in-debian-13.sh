#!/bin/bash
# Runs a command in a Debian 13 root, which has a current R, with this checkout as its folder. The
# root is made under .build on first use, and takes 4 GB. It needs root.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/../.." && pwd)
root=$checkout/.build/debian-13

if [ ! -e "$root/finished" ]; then
  "$checkout/tools/dev/setup.sh" root
  # shellcheck disable=SC2016
  mirror=${MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)}
  echo "Making a Debian 13 root ..."
  rm -rf "$root"
  mkdir -p "$root"
  debootstrap --variant=minbase --include=ca-certificates trixie "$root" ${mirror:+"$mirror"} > "$root.log"
  chroot "$root" apt-get install -y -qq --no-install-recommends cargo >> "$root.log"
  mkdir "$root/selinf"
  touch "$root/finished"
fi

# The mounts are in a namespace of their own, and end with the command.
# shellcheck disable=SC2016
exec unshare --mount bash -ec '
  mount -t proc proc "$1/proc"
  mount --rbind /dev "$1/dev"
  mount --bind "$2" "$1/selinf"
  cp /etc/hosts /etc/resolv.conf "$1/etc/"
  exec chroot "$1" env --ignore-environment --chdir=/selinf HOME=/root LANG=C.UTF-8 TZ=UTC \
    PATH=/usr/sbin:/usr/bin ${http_proxy:+"http_proxy=$http_proxy"} "${@:3}"
' bash "$root" "$checkout" "$@"
