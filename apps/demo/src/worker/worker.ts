import { assess } from '../guarantee/assess.js';
import { forecast, inspect, makeRelease } from '../analyse/data-tasks.js';
import { interpret } from '../analyse/interpret.js';
import { recipes } from '../analyse/recipes.js';
import { simulate } from '../coverage/simulate.js';
import type { Call, Failure, Reply, Tasks } from './protocol.js';

const TASKS: Tasks = { inspect, forecast, makeRelease, interpret, recipes, assess, simulate };

const send = (reply: Reply): void => postMessage(reply);

async function answer({ id, task, input }: Call): Promise<void> {
  try {
    const result = await TASKS[task](input as never, (progress: unknown) => send({ id, progress }));
    send({ id, result });
  } catch (error) {
    const { message, argument } = error as Failure;
    send({ id, failure: { message, argument } });
  }
}

addEventListener('message', ({ data }: MessageEvent<Call>) => void answer(data));
