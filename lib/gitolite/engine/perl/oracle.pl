# Serves oracle.ts. A request is one line of fields; its answer is rows of fields, and then an empty
# line. Gitolite keeps its state in variables that nothing can clear, so each request gets a fork.

use strict;
use warnings;
no warnings qw(redefine once);

use Gitolite::Rc;
use Gitolite::Common;
use Gitolite::Conf;
use Gitolite::Conf::Load;
use Gitolite::Conf::Store;
use Gitolite::Conf::Sugar;
use Gitolite::Publish;

open( my $answers, '>&', STDOUT ) or die $!;
open( STDOUT, '>&', STDERR ) or die $!;

sub row { print $answers join( "\t", map { s/\s+$//r =~ tr/\t\n/  /r } @_ ), "\n" }

# The least that git takes for a repository. `git init` would be most of the cost of a compile.
*Gitolite::Conf::Store::new_repo = sub {
    Gitolite::Conf::Load::sanity( $_[0] );
    my $folder = "$rc{GL_REPO_BASE}/$_[0].git";
    _mkdir($folder);
    mkdir "$folder/$_" for qw(objects refs hooks);
    print { _open( '>', "$folder/HEAD" ) } "ref: refs/heads/master\n";
    symlink "$rc{GL_ADMIN_BASE}/hooks/common/update", "$folder/hooks/update";
};

# It would give gitolite-admin the hook that unpacks a push. admin-repository.ts does that instead.
*Gitolite::Conf::Store::hook_1 = sub { };

# A repository that exists only for the questions about it. A creator of `?` supposes none.
my ( $supposed, $made ) = ('');

sub suppose {
    my ( $repo, $creator, $roles ) = @_;
    return if $supposed eq "@_";
    $supposed = "@_";
    chdir and File::Path::rmtree($made) if $made;
    undef $made;
    return if not @_;
    Gitolite::Conf::Load::rules( 'gitolite-admin', '-' );    # Empties its cache.
    return if $creator eq '?' or not repo_missing($repo);
    Gitolite::Conf::Store::new_repo($repo);
    $made = "$rc{GL_REPO_BASE}/$repo.git";
    print { _open( '>', "$made/gl-creator" ) } $creator;
    print { _open( '>', "$made/gl-perms" ) } $roles =~ tr/,/\n/r;
}

# Gitolite writes its update hook along with a first repository.
_mkdir("$rc{GL_ADMIN_BASE}/hooks/common");
_print( "$rc{GL_ADMIN_BASE}/hooks/common/update", Gitolite::Hooks::Update::update_hook() );
chmod 0755, "$rc{GL_ADMIN_BASE}/hooks/common/update";

my %requests = (
    compile => sub {
        my ($has_templates) = @_;
        local $SIG{__WARN__} = sub { row( 'warning', $_[0] =~ s/^WARNING: //r ) };
        _chdir("$rc{GL_ADMIN_BASE}/conf");
        parse( sugar('gitolite.conf') );
        Gitolite::Conf::Store::new_repo('gitolite-admin');
        new_repos();
        store();
        system(qw(gitolite compile-template-data)) if $has_templates;
        _chdir( $rc{GL_REPO_BASE} );
        row( 'repository', $_ ) for @{ list_phy_repos() };
    },
    rc => sub {
        row( 'version', version() );
        row( 'role',     $_ ) for grep { $rc{ROLES}{$_} } sort keys %{ $rc{ROLES} };
        row( 'left out', $_ ) for @{ sort_u( $rc{LEFT_OUT} ) };
        row( 'http user', $rc{HTTP_ANON_USER} ) if $rc{HTTP_ANON_USER};
    },
    publish => sub {
        _chdir( $rc{GL_REPO_BASE} );
        for my $repo ( @{ list_phy_repos() } ) {
            # Somebody may be removing it.
            eval { row( $repo, Gitolite::Publish::publish($repo) ) } or repo_missing($repo) or die $@;
        }
    },
    ask => sub {
        while ( my ( $repo, $user, $perm, $ref, $creator, $roles ) = splice @_, 0, 6 ) {
            suppose( $repo, $creator, $roles );
            local $ENV{GL_USER} = $user;
            # As the update hook and `gitolite access` do.
            $perm =~ s/^C/W/ if $perm =~ /^C/ and not option( $repo, 'CREATE_IS_C' );
            $perm =~ s/^D/+/ if $perm =~ /^D/ and not option( $repo, 'DELETE_IS_D' );
            $perm =~ s/M//   if $perm =~ /M/  and not option( $repo, 'MERGE_CHECK' );
            row( Gitolite::Sandbox::decide( $repo, $user, $perm || 'W', $ref ) );
        }
    },
);

while ( my $line = <STDIN> ) {
    chomp $line;
    my ( $request, @fields ) = split /\t/, $line, -1;
    my $child = fork // die $!;
    if ( not $child ) {
        Gitolite::Sandbox::assume();
        eval { $requests{$request}->(@fields); 1 } or row( '!', $@ =~ s/^(FATAL: )+//r );
        suppose();
        exit 0;
    }
    waitpid $child, 0;
    syswrite $answers, $? ? "!\tGitolite stopped with status $?\n\n" : "\n";
}
