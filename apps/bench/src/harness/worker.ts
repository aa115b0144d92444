import { parentPort } from 'node:worker_threads';
import { type Chunk, runChunk } from './simulation.js';

parentPort?.on('message', (chunk: Chunk) => {
  // A failure goes unhandled, which ends this thread and reaches the parent as an error event.
  void runChunk(chunk).then((outcomes) => parentPort?.postMessage(outcomes));
});
