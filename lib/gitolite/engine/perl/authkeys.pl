# Serves authkeys.ts. It runs Gitolite's own ssh-authkeys on each of the numbered files in ~/doubtful.
# That program hands file names to a shell, so a checkout's names come only as data, on standard input.

use strict;
use warnings;
no warnings qw(redefine once);

use Gitolite::Rc;
use Gitolite::Common ();
use Getopt::Long ();

# It would skip its checks if this machine, which is not the server, had SELinux.
*Gitolite::Common::tsh_try = sub { };

sub matches { $_[0] =~ $_[1] && $_[0] !~ /\n/ ? 1 : 0 }

$| = 1;
print $rc{WANTED}{'ssh-authkeys-split'} ? 1 : 0, "\n";

my @names = split /\0/, do { local $/; <STDIN> }, -1;
while ( my ( $path, $user ) = splice @names, 0, 2 ) {
    print matches( $path, $REPONAME_PATT ), matches( $user, $USERNAME_PATT ), "\n";
}

my $authorized = "$ENV{HOME}/.ssh/authorized_keys";
mkdir "$rc{GL_ADMIN_BASE}/keydir";
for ( my $n = 0 ; rename "$ENV{HOME}/doubtful/$n", "$rc{GL_ADMIN_BASE}/keydir/one.pub" ; $n++ ) {
    # ssh-keygen reads a private key only if others cannot.
    chmod 0666 & ~$rc{SITE_UMASK}, "$rc{GL_ADMIN_BASE}/keydir/one.pub";
    unlink $authorized;
    my $child = fork // die $!;
    if ( not $child ) {
        package Trigger;
        do "$ENV{GL_BINDIR}/triggers/post-compile/ssh-authkeys";
        # Any other failure is not the key's, and must not be taken for an answer.
        print STDERR $@;
        exit( !$@ ? 0 : $@ =~ /fingerprinting failed/ ? 1 : 2 );
    }
    waitpid $child, 0;
    die "ssh-authkeys did not run\n" if $? and $? >> 8 != 1;
    print $? ? 'dies' : Gitolite::Common::slurp($authorized) =~ /^command=/m ? 'takes' : 'skips', "\n";
}
