# Serves oracle.ts. A request is one line of fields; its answer is rows of fields, and then an empty
# line. Gitolite keeps its state in variables that nothing can clear, so each request gets a fork.

use strict;
use warnings;
no warnings qw(redefine once);

use Cwd ();
use IO::Handle ();
use Gitolite::Rc;
use Gitolite::Common;
use Gitolite::Conf;
use Gitolite::Conf::Load;
use Gitolite::Conf::Store;
use Gitolite::Conf::Sugar;
use Gitolite::Publish;

open( my $answers, '>&', STDOUT ) or die $!;
open( STDOUT, '>&', STDERR ) or die $!;

sub fields_of { split /\t/, $_[0] =~ s/\n\z//r, -1 }
sub row { print $answers join( "\t", map { s/\s+$//r =~ tr/\t\n/  /r } @_ ), "\n" }

# The least that Gitolite takes for a repository and, on a sandbox, the least that git does.
# `git init` would be most of the cost of a compile.
*Gitolite::Conf::Store::new_repo = sub {
    Gitolite::Conf::Load::sanity( $_[0] );
    my $folder = "$rc{GL_REPO_BASE}/$_[0].git";
    _mkdir($folder);
    symlink "$ENV{HOME}/hooks", "$folder/hooks";
    return if not $ENV{SANDBOX_IS_SERVED};
    mkdir "$folder/$_" for qw(objects refs);
    print { _open( '>', "$folder/HEAD" ) } "ref: refs/heads/master\n" if not -e "$folder/HEAD";
};

# It would give gitolite-admin the hook that unpacks a push. admin-repository.ts does that instead.
*Gitolite::Conf::Store::hook_1 = sub { };

# Gitolite reads its whole compiled conf again for most repositories. Within a request, once will do.
my ( $load_common, $is_loaded ) = ( \&Gitolite::Conf::Load::load_common );
*Gitolite::Conf::Load::load_common = sub {
    package Gitolite::Conf::Load;
    our ( %repos, %configs, %one_repo, %one_config );
    return $load_common->() if not $is_loaded++;
    delete @repos{ keys %one_repo };
    delete @configs{ keys %one_config };
};

# The compiled conf has lost which groups lie within which, and a new member would be in those too.
my $add_to_group = \&Gitolite::Conf::add_to_group;
*Gitolite::Conf::add_to_group = sub { row( 'group line', @_ ); $add_to_group->(@_) };

# The files of this machine are not those of the server, and are none of a checkout's business.
my $explode = \&Gitolite::Conf::Explode::explode;
*Gitolite::Conf::Explode::explode = sub {
    die "'$_[0]' lies outside the checkout, so it cannot be read here\n"
      if index( Cwd::abs_path( $_[0] ), "$rc{GL_ADMIN_BASE}/" ) != 0;
    $explode->(@_);
};

# Gitolite compiles a pattern only when somebody meets it, and then dies.
sub check_pattern {
    eval { no warnings; qr/^$_[0]/ } or die "'$_[0]' is no regular expression: " . $@ =~ s/^FATAL: | in regex.*//gsr . "\n";
}

sub paragraphs {
    my ( $rules, $settings ) = @_;
    for my $name ( keys %$rules ) {
        while ( my ( $who, $own ) = each %{ $rules->{$name} } ) {
            check_pattern( $_->[2] ), row( 'rule', $name, @$_, $who ) for @$own;
        }
    }
    for my $name ( keys %$settings ) {
        for ( @{ $settings->{$name} } ) {
            # Gitolite's own scripts put this on a command line.
            die "'$_->[2]' is no repository\n" if $_->[1] =~ /partialCopyOf$/i and $_->[2] !~ $REPONAME_PATT;
            row( 'setting', $name, @$_ );
        }
    }
}

sub tables {
    package Gitolite::Conf::Load;
    our ( %repos, %configs, %groups, %split_conf, %one_repo, %one_config );
    load_common();
    main::check_pattern($_) for grep { $_ !~ $REPONAME_PATT } keys %repos, keys %configs, keys %groups;
    main::paragraphs( \%repos, \%configs );
    main::row( 'member', $_, @{ $groups{$_} } ) for keys %groups;
    for my $repo ( keys %split_conf ) {
        local ( %one_repo, %one_config );
        do "$rc{GL_REPO_BASE}/$repo.git/gl-conf";
        main::row( 'plain', $repo );
        main::paragraphs( \%one_repo, \%one_config );
    }
}

sub repositories {
    _chdir( $rc{GL_REPO_BASE} );
    for my $repo ( @{ list_phy_repos() } ) {
        my ( $creator, $templates, $roles ) =
          map { [ Gitolite::Sandbox::lines_of("$repo.git/gl-$_") ] } qw(creator repo-groups perms);
        row( 'repository', $repo, "@$creator", "@$templates", @$roles );
    }
}

# What Alias takes each repository's name for: for each user whom it names, and for any other.
sub aliases {
    require Gitolite::Triggers::Alias;
    local $SIG{__WARN__} = sub { };
    my $prefixes = $rc{REPO_ALIASES}{PREFIX_MAPS} || {};
    row( 'prefix map', $_, $prefixes->{$_} ) for sort keys %$prefixes;
    my @users = map { ref eq 'HASH' ? keys %$_ : () } values %{ $rc{REPO_ALIASES} || {} };
    _chdir( $rc{GL_REPO_BASE} );
    my @old_names = grep { !/^(WARNING|PREFIX_MAPS)$/ } keys %{ $rc{REPO_ALIASES} };
    for my $repo ( @{ sort_u( [ @{ list_phy_repos() }, @old_names ] ) } ) {
        my $usual;
        for my $user ( '', grep { $_ =~ $USERNAME_PATT } @users ) {
            local ( $ARGV[0], $ENV{SSH_ORIGINAL_COMMAND} ) = ( $user || '-', "git-upload-pack '$repo'" );

            # It dies where it only tells the user the new name. Nothing has such a name as this.
            eval { Gitolite::Triggers::Alias::input(); 1 } or $ENV{SSH_ORIGINAL_COMMAND} = "'..'";
            my ($target) = $ENV{SSH_ORIGINAL_COMMAND} =~ m('/?(.*?)(?:\.git)?');
            row( 'alias', $repo, $target, $user ) if $target ne ( $usual // $repo );
            $usual //= $target;
        }
    }
}

# A repository that exists only for the questions about it. A creator of `?` supposes none.
my ( $supposed, $undo ) = ('');

sub suppose {
    my ( $repo, $creator, $roles ) = @_;
    return if $supposed eq "@_";
    $supposed = "@_";
    chdir and $undo->() if $undo;
    undef $undo;
    return if not @_;

    # What is there is set aside if it is supposed to have another creator or other roles, or is wild and to be created.
    my ( $folder, $aside ) = ( "$rc{GL_REPO_BASE}/$repo.git", "$ENV{HOME}/aside.git" );
    my @own = map { join ',', Gitolite::Sandbox::lines_of("$folder/gl-$_") } qw(creator perms);
    return if -d $folder and ( "@own" eq "$creator $roles" or $creator eq '?' and $own[0] =~ /^(gitolite-admin)?$/ );
    rename $folder, $aside;
    $undo = sub { File::Path::rmtree($folder); rename $aside, $folder };
    return if $creator eq '?';
    Gitolite::Conf::Store::new_repo($repo);
    link "$aside/$_", "$folder/$_" for qw(gl-conf gl-repo-groups);
    print { _open( '>', "$folder/gl-creator" ) } $creator;
    print { _open( '>', "$folder/gl-perms" ) } $roles =~ tr/,/\n/r;
}

my $last_scene = '';

sub answer {
    my ( $repo, $user, $perm, $ref, $creator, $roles, $groups ) = @_;
    suppose( $repo, $creator, $roles );
    # Gitolite keeps the rules of its last user and repository, which may now have other groups or roles.
    Gitolite::Conf::Load::rules( 'gitolite-admin', '-' ) if $last_scene ne "$supposed $groups";
    $last_scene = "$supposed $groups";
    local $ENV{GL_USER} = $user;
    local $Gitolite::Conf::Load::groups{$user} = $groups eq '?' ? $Gitolite::Conf::Load::groups{$user} || [] : [ split /,/, $groups ];
    # As the update hook and `gitolite access` do.
    $perm =~ s/^C/W/ if $perm =~ /^C/ and not option( $repo, 'CREATE_IS_C' );
    $perm =~ s/^D/+/ if $perm =~ /^D/ and not option( $repo, 'DELETE_IS_D' );
    $perm =~ s/M//   if $perm =~ /M/  and not option( $repo, 'MERGE_CHECK' );
    row( Gitolite::Sandbox::decide( $repo, $user, $perm || 'W', $ref ) );
}

# Gitolite writes its update hook along with a first repository.
_mkdir("$rc{GL_ADMIN_BASE}/hooks/common");
_print( "$rc{GL_ADMIN_BASE}/hooks/common/update", Gitolite::Hooks::Update::update_hook() );
chmod 0755, "$rc{GL_ADMIN_BASE}/hooks/common/update";
_mkdir("$ENV{HOME}/hooks");
symlink "$rc{GL_ADMIN_BASE}/hooks/common/update", "$ENV{HOME}/hooks/update";

# This stands for the hooks in a folder that core.hooksPath names.
_mkdir("$ENV{HOME}/unrun-hooks");
_print( "$ENV{HOME}/unrun-hooks/update", <<'END' );
#!/bin/sh
echo "FATAL: No verdict: it depends on the hooks in core.hooksPath, which take the place of Gitolite's and are not run." >&2
exit 1
END
chmod 0755, "$ENV{HOME}/unrun-hooks/update";

my %requests = (
    compile => sub {
        my ( $has_templates, @server_groups ) = @_;
        local $SIG{__WARN__} = sub { row( 'warning', $_[0] =~ s/^WARNING: //r ) };
        _chdir("$rc{GL_ADMIN_BASE}/conf");
        # A conf with no rule would leave this file unopened, and Gitolite would die on closing it.
        Gitolite::Conf::Store::store_rule_info( 0, '', 0 );
        parse( sugar('gitolite.conf') );
        Gitolite::Conf::add_to_group( split ' ' ) for @server_groups;
        Gitolite::Conf::Store::new_repo('gitolite-admin');
        new_repos();
        store();
        system(qw(gitolite compile-template-data)) if $has_templates;
        tables();
        repositories();
    },
    repositories => \&repositories,

    adopt => sub {
        while ( my ( $repo, @texts ) = splice @_, 0, 5 ) {
            Gitolite::Conf::Store::new_repo($repo) if repo_missing($repo);
            for my $file (qw(creator repo-groups perms kept)) {
                my $text = shift @texts or next;
                print { _open( '>', "$rc{GL_REPO_BASE}/$repo.git/gl-$file" ) } map { "$_\n" } split /,/, $text;
            }
        }
    },
    rc => sub {
        row( 'version', version() );
        row( 'role',     $_ ) for grep { $rc{ROLES}{$_} } sort keys %{ $rc{ROLES} };
        row( 'left out', $_ ) for @{ sort_u( $rc{LEFT_OUT} ) };
        row( 'feature',  $_ ) for keys %{ $rc{WANTED} };
        row( 'trigger',  $_ ) for @{ $rc{TRIGGERS} };
        row( 'shell user', $_ ) for @{ $rc{SHELL_USERS} };
        row( $_, $rc{$_} ) for grep { $rc{$_} } qw(HTTP_ANON_USER OWNER_ROLENAME HOSTNAME);
        aliases() if $rc{WANTED}{Alias};
    },
    publish => sub {
        _chdir( $rc{GL_REPO_BASE} );
        for my $repo ( @_ ? @_ : @{ list_phy_repos() } ) {
            # Somebody may be removing it.
            eval { row( $repo, Gitolite::Publish::publish($repo) ) } or repo_missing($repo) or die $@;
        }
    },
    stage => sub {
        my ( $repo, $creator, @roles ) = @_;
        Gitolite::Conf::Store::new_repo($repo) if repo_missing($repo);
        _print( "$rc{GL_REPO_BASE}/$repo.git/gl-creator", $creator ) if $creator;
        _print( "$rc{GL_REPO_BASE}/$repo.git/gl-perms", map { "$_\n" } @roles );
    },

    # A fork must read the conf, so this one answers further lines of questions, up to an empty one.
    ask => sub {
        Gitolite::Conf::Load::load_common();
        for ( my @fields = @_; @fields; @fields = fields_of( scalar <STDIN> // '' ) ) {
            answer( splice @fields, 0, 7 ) while @fields;
            suppose();
            print $answers "\n";
            $answers->flush;
        }
    },
);

while ( my $line = <STDIN> ) {
    my ( $request, @fields ) = fields_of($line);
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
