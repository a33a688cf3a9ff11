
my ( $admin, $root ) = map { $RC{$_} // $rc{$_} } qw(GL_ADMIN_BASE GL_REPO_BASE);
sub text { -e $_[0] or return ''; open my $in, '<', $_[0] or die "$_[0]: $!\n"; local $/; <$in> // '' }
sub find { open my $in, '-|', 'find', @_, '-print0' or die $!; local $/ = "\0"; chomp( my @all = <$in> ); close $in or die "find failed\n"; map { s(^\./)(); $_ } @all }

# The rules as they are written, the site's code among them, and the public keys that sshd lets in.
chdir $admin or die "$admin: $!\n";
row( 'file', $_, text($_) ) for grep { m(^conf/.*conf$|^keydir/.*\.pub$|^local/|(^|/)(VREF|triggers|commands|syntactic-sugar)/) } find(qw(. -type f));
my ( %users, $programs );
for ( split /\n/, text("$ENV{HOME}/.ssh/authorized_keys") ) {
    /^[^#]*command="([^"]*)\/gitolite-shell (?:-\S+ )*([^\s"]+)[^"]*".*?\s((?:ssh|ecdsa|sk)-\S+\s+\S+)/ or next;
    ( $programs, $users{$2} ) = ( $1, 1 );
    row( 'key', "$2", "$3" );
}
row( 'version', gitolite => text("$programs/VERSION") ) if $programs;
row( 'version', git      => `git --version` =~ /(\d\S*)/ );
row( 'admin branch', text("$root/gitolite-admin.git/HEAD") =~ m(refs/heads/(\S+)) );

# The rules as Gitolite last compiled them, which are those in force.
our ( %repos, %configs, %groups, %split_conf, %one_repo, %one_config );
sub load { do $_[0] or die "$_[0]: ", $@ || $!, "\n" }
sub rules {
    my ( $rules, $settings ) = @_;
    for my $name ( keys %$rules ) {
        for my $who ( keys %{ $rules->{$name} } ) { row( 'rule', $name, @$_[ 0 .. 2 ], $who ) for @{ $rules->{$name}{$who} } }
    }
    for my $name ( keys %$settings ) { row( 'setting', $name, @$_ ) for @{ $settings->{$name} } }
}
load('./conf/gitolite.conf-compiled.pm');
rules( \%repos, \%configs );
row( 'member', $_, @{ $groups{$_} } ) for keys %groups;

# Each repository.
chdir $root or die "$root: $!\n";
my @folders = find(qw(. -follow -name *.git -type d -prune));
for my $folder (@folders) {
    my $name = substr $folder, 0, -4;
    row( 'repository', $name, map { text("$folder/gl-$_") } qw(creator repo-groups perms) );
    row( 'mark', $name, 'exported' ) if -e "$folder/git-daemon-export-ok";
    row( 'mark', $name, 'writable off' ) if -f "$folder/.gitolite.down" or -f "$ENV{HOME}/.gitolite.down";
    row( 'mark', $name, 'no hook' ) if ( readlink("$folder/hooks/update") // '' ) ne "$admin/hooks/common/update";
    next unless $split_conf{$name} or $RC{ALLOW_ORPHAN_GL_CONF} and -f "$folder/gl-conf";
    local ( %one_repo, %one_config );
    load("./$folder/gl-conf");
    rules( \%one_repo, \%one_config );
}

# git's settings that bear on access: the machine's own, and then each repository's. One git reads all of those.
my $BEARS = qr/^(receive\.deny(deletes|nonfastforwards)|\w+\.hiderefs|(daemon|http)\.(upload|receive)pack
  |core\.(hookspath|usereplacerefs)|diff\.renames|extensions\.objectformat)$/x;
my %named = map { ( "$root/$_/config" => substr $_, 0, -4 ) } @folders;
open my $listing, '-|' or do {
    system 'cd / && git config -z --list' and exit 1;
    open my $git, '|-', qw(git config -z --list --includes --file -) or die $!;
    print $git qq([include]\npath = "$_"\n) for map { ( my $path = $_ ) =~ s/["\\]/\\$&/g; $path } keys %named;
    exit( close $git ? 0 : 1 );
};
my $whose = '';
for ( split /\0/, do { local $/; <$listing> } ) {
    my ( $key, $value ) = split /\n/, $_, 2;
    $whose = $named{$value} // $whose if $key eq 'include.path';
    row( 'git', $whose, $key, $value // 'true' ) if $key =~ $BEARS;
}
close $listing or die "git could not read the settings\n";

# The groups that the site's own program gives each user, asked as Gitolite asks.
@ENV{qw(GL_ADMIN_BASE GL_REPO_BASE)} = ( $admin, $root );
@ENV{qw(GL_BINDIR GL_LIBDIR PATH)} = ( $programs, "$programs/lib", "$programs:$ENV{PATH}" ) if $programs;
my @users = $RC{GROUPLIST_PGM} ? sort grep { /^\w[-\w.@+]*$/ } keys %users, qw(daemon gitweb), $RC{HTTP_ANON_USER} // () : ();
sub groups_of {
    my @groups = split ' ', `$RC{GROUPLIST_PGM} $_[0] </dev/null`;
    die "GROUPLIST_PGM failed for $_[0]\n" if $? and $? != 1 << 8;    # grep gives 1 when it finds nothing.
    return sort @groups;
}

# Its answers may depend on the request. So each user is asked about again, as during a clone.
for my $at ( 0 .. $#users ) {
    my ( $user, $repo ) = ( $users[$at], substr $folders[ $at % @folders ], 0, -4 );
    my @groups = groups_of($user);
    row( 'groups', $user, @groups );
    local @ENV{qw(GL_USER GL_REPO SSH_ORIGINAL_COMMAND SSH_CONNECTION)} = ( $user, $repo, "git-upload-pack '$repo'", '127.0.0.1 1 127.0.0.1 22' );
    row( 'program reads', 'the request' ) if "@groups" ne join ' ', groups_of($user);
}

# That tries one repository for each. So its script is read too, and the files that it names, other than the system's.
my %is_read;
sub read_files_in {
    my ( $text, $folder, $skip ) = @_;
    $text =~ s/^\s*#.*|\$\{?\w+\}?//gm;
    for my $word ( grep { not $is_read{"$folder $_"}++ } $text =~ m([\w./+-]+)g ) {
        for my $path ( grep { !/$skip/ and -f and -T } $word, map { "$_/$word" } $folder, $ENV{HOME}, split /:/, $ENV{PATH} ) {
            next if $is_read{ join ' ', ( stat $path )[ 0, 1 ] }++;
            my $own = text($path);
            row( 'program reads', $1 ) if $own =~ /\b(GL_REPO|GIT_DIR|GITOLITE_HTTP_HOME|SSH_CONNECTION|SSH_ORIGINAL_COMMAND)\b/;
            read_files_in( $own, $path =~ m((.*)/) ? $1 : '.', qr(^/(usr/)?(s?bin|share)/|/gitolite$) );
        }
    }
}
read_files_in( $RC{GROUPLIST_PGM} // '', $ENV{HOME}, qr(^$) );
