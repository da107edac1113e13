#!/usr/bin/env node
import { Console } from 'node:console';
import { run } from './program.js';

// A reader that has seen enough, such as `head`, closes the pipe. That is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.stderr.write(`paceline: standard output: ${error.message}\n`);
  process.exit(error.code === 'EPIPE' ? undefined : 1);
});
process.stderr.on('error', () => {});

// What a user's controller logs must not end up inside JSON or CSV.
globalThis.console = new Console(process.stderr);

process.exitCode = (await run(process.argv.slice(2))) || process.exitCode;
