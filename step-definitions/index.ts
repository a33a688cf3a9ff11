import { defineAction } from '../support/gherkin/define';
import '../support/hooks';
import './access';
import { ACTION_TABLE } from './actions';
import './attempts';
import './clones';
import './groups';
import './lua-hooks';
import './mail';
import './repositories';
import './set-up';
import './site';
import './users';
import './web';

ACTION_TABLE.forEach(defineAction);
