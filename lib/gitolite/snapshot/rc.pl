# Prints what gitano-acl needs to know of a Gitolite server. It writes no file.
use strict;
use warnings;
our ( %RC, %rc, $UNSAFE_PATT );

# A row is one line of fields. Each odd byte in a field is written as %XX.
sub row { print join( "\t", map { ( my $field = $_ ) =~ s/([^ -\$&-~])/sprintf '%%%02X', ord $1/ge; $field } @_ ), "\n" }
print "\ngitano-acl begins\n";

# The settings of the rc file that bear on access. Gitolite loads that file in the same way.
%rc = ( GL_ADMIN_BASE => "$ENV{HOME}/.gitolite", GL_REPO_BASE => "$ENV{HOME}/repositories" );
my $rc_file = shift // "$ENV{HOME}/.gitolite.rc";
do $rc_file;
die "$rc_file is no rc file of Gitolite 3: ", $@ || $! || 'it sets no %RC', "\n" if $@ or not %RC;

sub setting {
    my ( $value, @path ) = @_;
    if    ( ref $value eq 'HASH' )  { setting( $value->{$_}, @path, $_ ) for keys %$value }
    elsif ( ref $value eq 'ARRAY' ) { row( 'rc item', $_, @path ) for @$value }
    elsif ( defined $value )        { row( 'rc', $value, @path ) }
}
setting( $RC{$_}, $_ ) for qw(
  ENABLE COMMANDS INPUT ACCESS_1 ACCESS_2 PRE_GIT POST_GIT PRE_CREATE POST_CREATE POST_COMPILE
  SYNTACTIC_SUGAR GIT_CONFIG_KEYS SAFE_CONFIG ROLES OWNER_ROLENAME DEFAULT_ROLE_PERMS HOSTNAME UMASK
  REPO_ALIASES HTTP_ANON_USER D_DISABLE_RM WRITER_CAN_UPDATE_DESC
);
setting( $UNSAFE_PATT, 'UNSAFE_PATT' );

# These may hold a secret, so it says only that they are set.
setting( 'set', $_ ) for grep { $RC{$_} } qw(GROUPLIST_PGM NON_CORE SHELL_USERS_LIST);
