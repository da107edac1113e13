import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkController } from 'paceline/sim';
import steady from './steady.js';

test('steady is safe to put on a network', () => {
  assert.deepEqual(checkController(steady()).failures, []);
});
