// Removes the current package's `dist`. tsc leaves behind the output of a file that has moved.
import { rmSync } from 'node:fs';

rmSync('dist', { recursive: true, force: true });
