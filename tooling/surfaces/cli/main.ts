import { deliverInBackground } from './courier.js';
import { runCli } from './program.js';

// `cairn list | head` closes the pipe early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

deliverInBackground();
void runCli(process.argv.slice(2));
