package Gitolite::Sandbox;

# Loaded into each of Gitolite's programs, ahead of its own code. It admits the suite's
# administrator, reports what Gitolite decides for everyone else, and stops where a verdict would
# need a program of the site's that is not run.

use strict;
use warnings;
no warnings qw(redefine once);

use Gitolite::Rc;
use Gitolite::Common;
use Gitolite::Conf::Load ();

my ( $access, $rules, $vrefs ) = map { Gitolite::Conf::Load->can($_) } qw(access rules vrefs);
my $which = \&Gitolite::Rc::_which;
my $ADMIN = $ENV{SANDBOX_ADMIN};

sub listed { split ' ', $ENV{ $_[0] } || '' }
sub lines_of { -f $_[0] ? map { s/\s+$//r } slurp( $_[0] ) : () }

# What the conf implies of an rc file that was not given. See assumed-rc.ts.
sub assume {
    for ( lines_of("$ENV{HOME}/assumed") ) {
        my ( $kind, $name ) = split;
        if ( $kind eq 'role' ) { $rc{ROLES}{$name} = 1 }
        else                   { push @{ $rc{SYNTACTIC_SUGAR} }, $name }
    }
}
assume() if $0 !~ /oracle\.pl$/;    # That outlives a conf, and so does it for each request.

# A rule in the conf would not do: one RW+CD changes what RW+ means for everybody.
*Gitolite::Conf::Load::rules = sub {
    return $_[1] eq $ADMIN ? ( [ 0, 'RW+CDM', '.*' ], [ 0, 'C', '.*' ] ) : $rules->(@_);
};

# Gitolite's answer, and the rules that it passed on its way.
sub decide {
    local *Gitolite::Conf::Load::access = $access;
    $rc{RULE_TRACE} = '';
    my $said = $access->(@_);
    return ( $said, $rc{RULE_TRACE} );
}

*Gitolite::Conf::Load::access = sub {
    my ( $repo, $user ) = @_;
    my ( $said, $trace ) = decide(@_);
    return $said if $user eq $ADMIN or $repo !~ $REPONAME_PATT;
    if ( $ENV{SANDBOX_USER} and open( my $rulings, '>&', 3 ) ) {
        my $folder = "$rc{GL_REPO_BASE}/$repo.git";
        my @wild   = -d $folder ? ( Gitolite::Conf::Load::creator($repo), lines_of("$folder/gl-perms") ) : ();
        print $rulings join( "\t", map { tr/\t\n/  /r } @_, $said, $trace, @wild ), "\n";
    }
    return $said;
};

sub is_left_out {
    my ($name) = $_[0] =~ m(^VREF/(?!NAME/)([^/]*)) or return 0;
    return 0 if -x "$rc{LOCAL_CODE}/VREF/$name";
    return grep( { $_ eq $name } listed('SANDBOX_OWN_VREFS') ) || !-x "$rc{GL_BINDIR}/VREF/$name";
}

# Any one VREF can refuse, so those that are run go first.
*Gitolite::Conf::Load::vrefs = sub {
    my @all = $vrefs->(@_);
    # What follows a VREF's name becomes its arguments, and many VREFs are shell scripts.
    my ($unsafe) = grep { !m(^VREF/NAME/) and m([^\w.,+\@/\$-]|\$.|/-) } @all;
    die "No verdict: $unsafe has characters that are not safe to give to a program. Remove them.\n" if $unsafe;
    my %is_harmless = map { $_ => 1 } listed('SANDBOX_HARMLESS');
    my @left_out    = grep { is_left_out($_) and not $is_harmless{ ( m(^(VREF/[^/]*)) )[0] } } @all;
    return ( ( grep { not is_left_out($_) } @all ), @left_out );
};

*Gitolite::Rc::_which = sub {
    return $which->(@_) if not is_left_out( $_[0] );
    die "No verdict: it depends on the site's own $_[0], which the sandbox does not run. "
      . "To run it, set ACL_GITOLITE_VREFS to the folder where it is an executable.\n";
};

# The administrator removes any repository, as one would on the server itself.
if ( $0 =~ m(/commands/owns$) and $ENV{GL_USER} eq $ADMIN ) {
    *Gitolite::Conf::Load::creator = sub { $ADMIN };
}

push @{ $rc{POST_CREATE} }, 'Gitolite::Publish::post_create';
if ( $rc{WANTED}{Mirroring} or $ENV{SANDBOX_HOOKED} ) {
    push @{ $rc{PRE_GIT} },  'Gitolite::Unrun::pre_git';
    push @{ $rc{POST_GIT} }, 'Gitolite::Unrun::post_git';
}

1;
