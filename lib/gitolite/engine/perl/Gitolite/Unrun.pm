package Gitolite::Unrun;

# Triggers that give no verdict on a request which the rules allow, where a server would also ask
# something that the sandbox does not run. site/unrun.ts says the same of the rules.

use strict;
use warnings;

use Gitolite::Rc;
use Gitolite::Common;
use Gitolite::Conf::Load;

my $PACKETS = "$ENV{HOME}/packets.$$";
my $mode;

sub no_verdict { die "No verdict: $_[0]\n" }

# Mirroring's own word on a repository. It dies where this host is neither its master nor a copy.
sub mirror_mode {
    return 'local' if not $rc{WANTED}{Mirroring};
    require Gitolite::Triggers::Mirroring;
    local $SIG{__DIE__};
    return eval {
        Gitolite::Triggers::Mirroring::details(@_);
        Gitolite::Triggers::Mirroring::mode(@_);
    } // 'absent';
}

sub has_hook {
    my $hooked = $ENV{SANDBOX_HOOKED};
    return $hooked eq 'all' || $hooked eq 'named' && %{ git_config( $_[0], '(?i)^(gitolite-options\.hook\.pre-receive(\.|$)|receive\.procReceiveRefs$)' ) };
}

sub pre_git {
    my ( undef, $repo, $user, $perm ) = @_;
    return if $user eq $ENV{SANDBOX_ADMIN};
    my $is_server = $rc{WANTED}{Mirroring} && $rc{HOSTNAME} && $user =~ /^server-./ && $perm ne 'R';
    $mode = $is_server ? 'peer' : mirror_mode($repo);
    judge( $repo, '' ) if $perm eq 'R' and $mode eq 'absent';
    return if $perm eq 'R' or $mode =~ /local|master/ && !has_hook($repo);
    # Over HTTP, nothing can be said once git has answered.
    judge( $repo, 'ok refs/' ) if $ENV{REQUEST_URI};
    $ENV{GIT_TRACE_PACKET} = $PACKETS;
}

# A refusal by the rules or by git stands, so the push is let run first.
sub post_git {
    return if not -f $PACKETS;
    my $report = slurp($PACKETS);
    unlink $PACKETS;
    judge( $_[1], $report );
}

# git reports `ok` for each ref that it moved, and `ng` for each that was refused.
sub judge {
    my ( $repo, $report ) = @_;
    return if $report =~ m(ng refs/);
    no_verdict("$repo is mirrored, but not to $rc{HOSTNAME}, which would refuse to serve it.") if $mode eq 'absent';
    no_verdict("$repo is a mirror's copy, so $rc{HOSTNAME} would refuse a push or pass it on to the master.") if $mode eq 'copy';
    no_verdict("$ENV{GL_USER} stands for another server, whose push Mirroring would judge.") if $mode eq 'peer';
    no_verdict( "it depends on the site's own pre-receive or proc-receive hook, which the sandbox does not run. If that refuses "
          . 'nothing that a step tries, add the line "# gitano-acl: harmless pre-receive" to conf/gitolite.conf.' )
      if $report =~ m(ok refs/);
}

1;
