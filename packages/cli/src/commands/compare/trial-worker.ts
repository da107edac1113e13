import { serveJobs } from '../../threads/worker.js';
import { runTrial } from './trial.js';

serveJobs(runTrial);
