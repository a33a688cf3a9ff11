#!/bin/bash
# Sets Gitano up on first use, starts its three servers, and pushes the policy's rules to it.
set -euo pipefail
rm -f /run/ready

ruleset=/rulesets/$POLICY
if [ ! -f "$ruleset/rules/core.lace" ]; then
  echo "There is no policy called $POLICY. Set ACL_POLICY to a folder of rulesets/." >&2
  exit 1
fi

as_git() { runuser -u git -- env HOME=/home/git "$@"; }

# RSA, which every version of Gitano takes.
for key in admin bypass host; do
  [ -f "/keys/$key" ] || ssh-keygen -q -t rsa -N '' -C "$key" -f "/keys/$key"
done
echo "gitano-docker $(cat /keys/host.pub)" >/keys/known_hosts
cat >/keys/ssh_config <<END
Host 127.0.0.1
  Port 2222
  IdentityFile docker/keys/admin
  IdentitiesOnly yes
  HostKeyAlias gitano-docker
  UserKnownHostsFile docker/keys/known_hosts
END
cat >/keys/env <<END
GITHOST=127.0.0.1
ACL_SSH_CONFIG=docker/keys/ssh_config
ACL_GIT_URL=git://127.0.0.1:9418
ACL_CGIT_URL=http://127.0.0.1:8080/cgit
ACL_HTTP_URL=http://127.0.0.1:8080/git
ACL_POLICY=$POLICY
END
# The files belong to whoever owns the folder outside the container.
chown --reference=/keys /keys/*
install -m 600 /keys/admin /keys/host /root/

if [ ! -d /home/git/repos/gitano-admin.git ]; then
  as_git git config --global user.name Gitano
  as_git git config --global user.email gitano@example.invalid
  as_git gitano-setup /etc/gitano-acl/setup.clod
fi

/usr/sbin/sshd -D -e -o HostKey=/root/host -o PasswordAuthentication=no &
as_git git daemon --reuseaddr --base-path=/home/git/repos /home/git/repos &
lighttpd -D -f /etc/gitano-acl/lighttpd.conf &

export GIT_SSH_COMMAND='ssh -i /root/admin -o ConnectionAttempts=20 -o HostKeyAlias=gitano-docker -o UserKnownHostsFile=/keys/known_hosts'
checkout=$(mktemp -d)
git clone git@127.0.0.1:gitano-admin "$checkout"
cd "$checkout"
rm -r rules
cp -rL "$ruleset/rules" rules
# Groups that exist keep their members.
cp -rLn "$ruleset/groups" .
git add --all
git -c user.name=admin -c user.email=admin@example.invalid commit --allow-empty -m "Use the $POLICY policy"
git push origin master

touch /run/ready
# The container ends when any of the servers does.
wait -n
