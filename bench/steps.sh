# shellcheck shell=sh
# The shell library of steps.yarn. SERVER is the sandbox's folder, and PORT its ssh port.
export GIT_AUTHOR_NAME=test GIT_AUTHOR_EMAIL=test@example.invalid
export GIT_COMMITTER_NAME=test GIT_COMMITTER_EMAIL=test@example.invalid

ssh_for() {
  if [ "$1" = admin ]; then key=$SERVER/admin; else key=$DATADIR/$1.key; fi
  echo "ssh -F /dev/null -p $PORT -i $key -o IdentitiesOnly=yes -o HostKeyAlias=gitano-sandbox -o UserKnownHostsFile=$SERVER/known_hosts"
}

gitano() { ssh=$(ssh_for "$1") && shift && $ssh git@127.0.0.1 "$@"; }
git_as() { ssh=$(ssh_for "$1") && shift && GIT_SSH_COMMAND=$ssh git "$@"; }
has_user() { gitano admin user list | grep "^$1:"; }
sees() { gitano "$1" ls | grep " $2\$"; }
in_cgit() { curl -s "$CGIT_URL/" | grep ">$1.git<"; }
failing() { ! "$@" 2>"$DATADIR/said"; }

add_user() {
  gitano "$1" user add "$2" test@example.invalid Test && gitano "$1" as "$2" sshkey add key <"$DATADIR/$2.key.pub"
}

# Asks for the token, and sends it back.
confirmed() {
  said=$(gitano "$@" 2>&1) || { echo "$said" >&2 && return 1; }
  gitano "$@" "$(echo "$said" | grep -Eo '[0-9a-f]{40}')"
}

clone() {
  if [ "$3" = git ]; then url=$GIT_URL/$2; else url=git@127.0.0.1:$2; fi
  rm -rf "${DATADIR:?}/$1/$2"
  git_as "$1" clone "$url" "$DATADIR/$1/$2"
}

expect() {
  case $1 in can | shows) shift && "$@" ;; *) shift && ! "$@" ;; esac
}
