# The last release of Ubuntu or Debian that packages Gitano (1.2).
FROM ubuntu:20.04

RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
      gitano git openssh-server openssh-client cgit lighttpd \
 && rm -rf /var/lib/apt/lists/* \
 && useradd --create-home --shell /bin/sh --password '*' git \
 && mkdir -p /run/sshd

COPY cgitrc /etc/cgitrc
COPY lighttpd.conf setup.clod /etc/gitano-acl/
COPY start.sh /usr/local/bin/start

CMD ["bash", "/usr/local/bin/start"]
