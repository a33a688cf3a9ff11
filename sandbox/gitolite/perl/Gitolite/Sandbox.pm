package Gitolite::Sandbox;

# Loaded into each of Gitolite's programs, ahead of its own code. It admits the suite's
# administrator, and records what Gitolite decides for everyone else.

use strict;
use warnings;
no warnings qw(redefine once);

use Gitolite::Rc;
use Gitolite::Conf::Load ();

my $access = \&Gitolite::Conf::Load::access;
my $rules  = \&Gitolite::Conf::Load::rules;

# A rule in the conf would not do: one RW+CD changes what RW+ means for everybody.
*Gitolite::Conf::Load::rules = sub {
    return $rules->(@_) if $_[1] ne $ENV{SANDBOX_ADMIN};
    return ( [ 0, 'RW+CDM', '.*' ], [ 0, 'C', '.*' ] );
};

# Gitolite's answer, and the rules that it passed on its way.
sub decide {
    local $rc{RULE_TRACE} = '';
    my $said = $access->(@_);
    return ( $said, $rc{RULE_TRACE} );
}

1;
