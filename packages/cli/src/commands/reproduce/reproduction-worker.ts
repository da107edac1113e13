import { serveJobs } from '../../threads/worker.js';
import { runReproduction } from './run.js';

serveJobs(runReproduction);
