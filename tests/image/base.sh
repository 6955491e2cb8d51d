#!/usr/bin/env bash
# Installs the image test's tools, and writes a stand-in for the Python base image to the archive $1.
# No registry is needed: it is Debian's release $2 with Debian's Python, from this machine's mirror.
set -euo pipefail
archive=$1 release=$2

if ! type buildah mmdebstrap redis-server >/dev/null 2>&1; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends \
        buildah mmdebstrap redis-server >/dev/null
fi
[ -f "$archive" ] && exit

debian_mirror() {
    # shellcheck disable=SC2016  # The field is apt's, not the shell's.
    apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Created-By: Packages' | sed -n 1p
}
[ -n "$(debian_mirror)" ] || apt-get update -qq
mirror=$(debian_mirror)
[ -n "$mirror" ] || { echo "apt knows no Debian mirror on this machine." >&2; exit 1; }

# As in the real base, there is no compiler, and there are certificates and time zones.
mmdebstrap --variant=minbase --format=tar --include=python3-venv,ca-certificates,netbase,tzdata \
    "$release" "$archive.part" "$mirror"
mv "$archive.part" "$archive"
